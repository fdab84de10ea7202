import type { Oid } from "../../format/hash.ts";
import type { CommitCache } from "./commit_cache.ts";
import { Walk } from "./walk.ts";

/** Only the first so many tags that the walk meets are compared. */
const MAX_CANDIDATES = 10;

export interface NearestTag {
  /** The tagged commit. */
  oid: Oid;
  /** How many commits `start` has that the tag has not. */
  distance: number;
}

/** Of the `tagged` commits in the history of `start`, the one that leaves the fewest out. */
export async function nearestTag(
  commitCache: CommitCache,
  start: Oid,
  tagged: { has(oid: Oid): boolean },
  firstParent?: boolean,
): Promise<NearestTag | undefined> {
  const candidates: NearestTag[] = [];
  // For each commit that the walk has yet to visit, a bit for each candidate that reaches it.
  const ahead = new Map<Oid, number>([[start, 0]]);
  const visited = new Set<Oid>();
  const nearest = () => candidates.toSorted((a, b) => a.distance - b.distance).at(0);
  let chosen: NearestTag | undefined;

  for await (const { oid, parents } of new Walk(commitCache, { include: [start], firstParent })) {
    let reachedBy = ahead.get(oid)!;
    if (tagged.has(oid) && !chosen) {
      if (candidates.length === MAX_CANDIDATES) chosen = nearest();
      else reachedBy |= 1 << candidates.push({ oid, distance: visited.size }) - 1;
    }
    candidates.forEach((candidate, bit) => candidate.distance += Number(!(reachedBy & 1 << bit)));
    ahead.delete(oid);
    visited.add(oid);
    for (const parent of firstParent ? parents.slice(0, 1) : parents) {
      if (!visited.has(parent)) ahead.set(parent, (ahead.get(parent) ?? 0) | reachedBy);
    }
    // Once the best reaches all that is left, its distance is final and no other can beat it.
    const best = chosen ?? nearest();
    if (best && ahead.values().every((bits) => bits & 1 << candidates.indexOf(best))) break;
  }
  return chosen ?? nearest();
}
