/** `stash -p`: the entry's files are HEAD's with the picked hunks, which then leave the worktree. */
import { type FilePatch, reversePatches } from "../../format/patch/parse.ts";
import { STASH_REF } from "../../format/refs/name.ts";
import { resolveTree } from "../../history/revision/resolve.ts";
import { Index } from "../../store/index/index.ts";
import { lockIndex } from "../../store/index/io.ts";
import { refuseConflicts, writeIndexTree } from "../../store/index/write_tree.ts";
import { parsePathspec } from "../../store/pathspec.ts";
import { updateRefs } from "../../store/refs/transaction.ts";
import type { Repository } from "../../store/repository.ts";
import { resetIndex } from "../../worktree/checkout/checkout.ts";
import { planPicked, stagePicked, targetIn } from "../shared/patch/picked.ts";
import type { StashEntry } from "./entries.ts";
import { commitStash, type PushStashOptions } from "./push.ts";

export async function stashPicked(
  repo: Repository,
  patches: readonly FilePatch[],
  { message, keepIndex = true, paths }: PushStashOptions,
): Promise<StashEntry> {
  const { objects } = repo;
  const base = await resolveTree(repo, "HEAD");
  using locked = await lockIndex(repo);
  const { index } = locked;
  refuseConflicts(index);
  await using files = targetIn(repo, "files", index);
  const takeOut = await planPicked(files, reversePatches(patches));

  const stashed = new Index();
  await resetIndex(repo, stashed, base);
  await stagePicked(repo, stashed, patches);
  const saved = await commitStash(repo, {
    base,
    index: await writeIndexTree(objects, index),
    files: await writeIndexTree(objects, stashed),
    untracked: undefined,
  }, message);
  if (!keepIndex) await resetIndex(repo, index, base, parsePathspec(repo, paths));
  await updateRefs(repo, [{
    name: STASH_REF,
    to: saved.oid,
    reason: saved.message,
    forceLog: true,
  }]);
  await takeOut();
  await locked.commit();
  return { position: 0, ...saved };
}
