/** The name in brackets in `submodule status`. */
import { hasCode } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { TAGS } from "../../format/refs/name.ts";
import { CommitCache } from "../../history/walk/commit_cache.ts";
import { nearestTag } from "../../history/walk/nearest_tag.ts";
import { ShortIds } from "../../store/objects/abbrev.ts";
import type { Repository } from "../../store/repository.ts";
import { describe } from "../describe.ts";

/** By an annotated tag before the commit, else any tag before it, a tag after it, or any ref. */
export async function describeCommit(repo: Repository, oid: Oid): Promise<string | undefined> {
  if (!repo.objects.has(oid)) return undefined;
  for (const tags of [false, true]) {
    try {
      return (await describe(repo, { commit: oid, tags })).name;
    } catch (error) {
      if (!hasCode(error, "not_found")) throw error;
    }
  }
  return await nameFromLaterTag(repo, oid) ?? await nameFromAnyRef(repo, oid);
}

/** Such as `v1.0~2^2`, from the oldest tag that contains the commit. */
async function nameFromLaterTag(repo: Repository, wanted: Oid): Promise<string | undefined> {
  const commitCache = CommitCache.of(repo);
  const tags = [];
  for (const { name, oid } of repo.refs.list(TAGS)) {
    const [commit] = await repo.objects.commitsAmong([oid]);
    if (commit) tags.push({ name: name.slice(TAGS.length), ...await commitCache.node(commit) });
  }
  const seen = new Set<Oid>();
  for (const tag of tags.sort((a, b) => a.time - b.time)) {
    const lines = [{ name: tag.name, start: tag.oid }];
    for (const { name, start } of lines) {
      for (let oid = start, steps = 0; oid && !seen.has(oid); steps++) {
        const here = steps === 0 ? name : `${name}~${steps}`;
        if (oid === wanted) return here;
        seen.add(oid);
        const [first, ...merged] = (await commitCache.node(oid)).parents;
        lines.push(...merged.map((start, i) => ({ name: `${here}^${i + 2}`, start })));
        oid = first;
      }
    }
  }
}

async function nameFromAnyRef(repo: Repository, oid: Oid): Promise<string> {
  const names = new Map(repo.refs.list().reverse().map((ref) => [ref.oid, ref.name]));
  const near = await nearestTag(CommitCache.of(repo), oid, names);
  const id = new ShortIds(repo).shorten(oid);
  if (!near) return id;
  const name = names.get(near.oid)!.slice("refs/".length);
  return near.distance === 0 ? name : `${name}-${near.distance}-g${id}`;
}
