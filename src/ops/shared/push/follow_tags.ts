import type { Oid } from "../../../format/hash.ts";
import { TAGS } from "../../../format/refs/name.ts";
import type { CommitCache } from "../../../history/walk/commit_cache.ts";
import { Walk } from "../../../history/walk/walk.ts";
import type { Repository } from "../../../store/repository.ts";
import type { Match } from "./types.ts";

/** The annotated tags that the remote lacks, on commits that it will have after the push. */
export async function tagsToFollow(
  { refs, objects }: Repository,
  commitCache: CommitCache,
  matches: ReadonlyMap<string, Match>,
  theirs: ReadonlyMap<string, Oid>,
): Promise<Match[]> {
  const candidates = new Map<Match, Oid>();
  for (const { name, oid } of refs.list(TAGS)) {
    const [commit] = theirs.has(name) || matches.has(name) ? [] : await objects.commitsAmong([oid]);
    if (commit && commit !== oid) {
      candidates.set({ name, source: name, to: oid, force: false }, commit);
    }
  }
  if (candidates.size === 0) return [];

  const after = new Map(theirs);
  for (const { name, to } of matches.values()) if (to) after.set(name, to);
  const tips = await objects.commitsAmong(after.values());
  const beyond = await new Walk(commitCache, { include: [...candidates.values()], exclude: tips })
    .all();
  const unreached = new Set(beyond.map(({ oid }) => oid));
  return [...candidates.keys()].filter((tag) => !unreached.has(candidates.get(tag)!));
}
