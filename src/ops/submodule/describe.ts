/** The name in brackets in `submodule status`. */
import { hasCode } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { CommitCache } from "../../history/walk/commit_cache.ts";
import { nearestTag } from "../../history/walk/nearest_tag.ts";
import { ShortIds } from "../../store/objects/abbrev.ts";
import type { Repository } from "../../store/repository.ts";
import { describe } from "../describe.ts";

/** By an annotated tag before the commit, else any tag before it, a tag after it, or any ref. */
export async function describeCommit(repo: Repository, oid: Oid): Promise<string | undefined> {
  if (!repo.objects.has(oid)) return undefined;
  for (const options of [{}, { tags: true }, { contains: true }]) {
    try {
      return (await describe(repo, { ...options, commit: oid })).name;
    } catch (error) {
      if (!hasCode(error, "not_found")) throw error;
    }
  }
  return await nameFromAnyRef(repo, oid);
}

async function nameFromAnyRef(repo: Repository, oid: Oid): Promise<string> {
  const names = new Map(repo.refs.list().reverse().map((ref) => [ref.oid, ref.name]));
  const near = await nearestTag(CommitCache.of(repo), oid, names);
  const id = new ShortIds(repo).shorten(oid);
  if (!near) return id;
  const name = names.get(near.oid)!.slice("refs/".length);
  return near.distance === 0 ? name : `${name}-${near.distance}-g${id}`;
}
