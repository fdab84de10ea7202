/** Chooses the commits that a rebase replays. */
import type { Oid } from "../../../format/hash.ts";
import { mergeBases } from "../../../history/walk/ancestry.ts";
import type { CommitCache, CommitNode } from "../../../history/walk/commit_cache.ts";
import { refuseShallowBoundary } from "../../../history/walk/shallow_boundary.ts";
import { sortTopologically } from "../../../history/walk/topological.ts";
import { Walk } from "../../../history/walk/walk.ts";
import type { Repository } from "../../../store/repository.ts";
import { findPatchEquivalent } from "./patch_id.ts";

export interface Selection {
  /** Oldest first, without merges. */
  commits: Oid[];
  /** Those left out because the upstream has a commit with the same patch. */
  alreadyUpstream: Oid[];
  hasMerges: boolean;
}

/** The commits of `head` that neither `upstream` nor `forkPoint` has. */
export async function selectCommits(
  repo: Repository,
  commitCache: CommitCache,
  { head, upstream, forkPoint }: { head: Oid; upstream: Oid; forkPoint?: Oid },
): Promise<Selection> {
  const exclude = forkPoint ? [upstream, forkPoint] : [upstream];
  const all = await new Walk(commitCache, { include: [head], exclude }).all();
  const ours = sortTopologically(all, "topo").filter(isNoMerge).reverse();
  const theirs = ours.length === 0
    ? []
    : await new Walk(commitCache, { include: [upstream], exclude: [head] }).all();
  const equivalent = await findPatchEquivalent(repo, commitCache, ours, theirs.filter(isNoMerge));
  const commits = ours.map(({ oid }) => oid).filter((oid) => !equivalent.has(oid));
  // If our commits reach a root, the merge base may lie beyond a shallow boundary.
  if (ours.some(({ oid, parents }) => parents.length === 0 && !equivalent.has(oid))) {
    await refuseShallowBoundary(
      commitCache,
      [...commits, ...theirs.map(({ oid }) => oid)],
      "rebase",
    );
  }
  return { commits, alreadyUpstream: [...equivalent], hasMerges: ours.length < all.length };
}

/** Where `head` left `ref`, even if that has been rewritten since: its reflog tells where it was. */
export async function findForkPoint(
  { refs, objects }: Repository,
  commitCache: CommitCache,
  ref: string,
  head: Oid,
): Promise<Oid | undefined> {
  const logged = new Set(refs.log(ref).flatMap(({ from, to }) => [from, to]));
  const formerTips = [...logged].filter((oid) => objects.has(oid));
  const [base, secondBase] = formerTips.length > 0
    ? await mergeBases(commitCache, head, formerTips)
    : [];
  return !secondBase && logged.has(base) ? base : undefined;
}

export function isNoMerge({ parents }: CommitNode): boolean {
  return parents.length < 2;
}
