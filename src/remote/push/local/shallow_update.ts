/**
 * Finds where a push from a shallow clone would leave the receiver's history incomplete.
 *
 * @module
 */
import type { Oid } from "../../../format/hash.ts";
import { isAncestor } from "../../../history/walk/ancestry.ts";
import { CommitCache } from "../../../history/walk/commit_cache.ts";
import type { Repository } from "../../../store/repository.ts";
import { readShallow } from "../../../store/shallow.ts";
import type { PushRequest } from "../types.ts";

/** By ref, the commits that the push would make shallow in `target`. */
export async function newShallowCommits(
  target: Repository,
  { commands, objects, items, shallow = [] }: PushRequest,
): Promise<Map<string, Oid[]>> {
  const shallowByRef = new Map<string, Oid[]>();
  const alreadyShallow = readShallow(target);
  const candidates = new Set(shallow.filter((oid) => !alreadyShallow.has(oid)));
  const sent = new CommitCache(objects, shallow);
  for (const { oid: commitOid } of items.filter(({ oid }) => candidates.has(oid))) {
    if (await hasHistoryOf(target, (await objects.readCommit(commitOid)).parents)) continue;
    for (const { name, to } of commands) {
      const tip = to && await objects.peel(to);
      if (!tip || tip.type !== "commit" || !await isAncestor(sent, commitOid, tip.oid)) continue;
      shallowByRef.getOrInsert(name, []).push(commitOid);
    }
  }
  return shallowByRef;
}

/** A commit that is merely present may lack its own parents, so a ref must reach it. */
async function hasHistoryOf(target: Repository, commits: readonly Oid[]): Promise<boolean> {
  const { objects, refs } = target;
  if (!commits.every((oid) => objects.has(oid))) return false;
  const commitCache = new CommitCache(objects, readShallow(target));
  const tips = await objects.commitsAmong(refs.list().map(({ oid }) => oid));
  for (const commit of commits) if (!await isAncestor(commitCache, commit, tips)) return false;
  return true;
}
