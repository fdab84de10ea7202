import { decodeDeclaredEncoding } from "../format/object/commit_encoding.ts";
import type { Oid } from "../format/hash.ts";
import { CommitCache } from "../history/walk/commit_cache.ts";
import type { Repository } from "../store/repository.ts";
import { Selection, slice } from "./shared/log/selection.ts";
import { commitTips, resolveTips } from "./shared/log/tips.ts";
import type { HistoryOptions, ListedCommit } from "./shared/log/types.ts";

/** Lists the ids of commits as they are found, newest first. `log` tells more about each. */
export async function* revList(
  repo: Repository,
  options: HistoryOptions = {},
): AsyncGenerator<ListedCommit> {
  const commitCache = CommitCache.of(repo);
  const read = async (oid: Oid) => decodeDeclaredEncoding(await commitCache.read(oid));
  const tips = await commitTips(repo, await resolveTips(repo, commitCache, options.revisions));
  const selection = await Selection.create(repo, { commitCache, read }, tips, options);
  for await (const { oid, parents, left, equivalent } of slice(selection.commits(), options)) {
    const commit: ListedCommit = { oid, parents: [...parents] };
    if (left) commit.left = left;
    if (equivalent) commit.equivalent = equivalent;
    yield commit;
  }
}
