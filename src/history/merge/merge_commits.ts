import { enforceLimit } from "../../base/limits.ts";
import type { Oid } from "../../format/hash.ts";
import { mergeBases } from "../walk/ancestry.ts";
import type { CommitCache } from "../walk/commit_cache.ts";
import { mergeTrees } from "./merge_trees.ts";
import type { MergeSettings, TreeMerge } from "./types.ts";

/** How deep the recursive merge of several merge bases may go. */
const DEEPEST_CRISS_CROSS = 1000;

interface CommitMergeOptions extends MergeSettings {
  labels: { ours: string; theirs: string };
  /** Shortens the id by which diff3 markers name a single merge base. */
  shorten?: (oid: Oid) => string;
}

/**
 * Merges two commits, and writes the new blobs and trees to the object store. `bases` are their
 * merge bases, newest first, if the caller has them. Unrelated commits are merged from nothing.
 */
export async function mergeCommits(
  commitCache: CommitCache,
  { ours, theirs, bases }: { ours: Oid; theirs: Oid; bases?: readonly Oid[] },
  options: CommitMergeOptions,
): Promise<TreeMerge> {
  bases ??= await mergeBases(commitCache, ours, theirs);
  return await mergeInto(
    commitCache,
    (await commitCache.node(ours)).tree,
    theirs,
    bases,
    options,
    0,
  );
}

/** Several bases are first merged with each other, oldest first, conflicts and all. */
async function mergeInto(
  commitCache: CommitCache,
  ourTree: Oid,
  theirCommit: Oid,
  bases: readonly Oid[],
  options: CommitMergeOptions,
  depth: number,
): Promise<TreeMerge> {
  enforceLimit("the nesting of merge bases", depth, DEEPEST_CRISS_CROSS);
  const labels = { ours: "Temporary merge branch 1", theirs: "Temporary merge branch 2" };
  const merged: Oid[] = [];
  let base: Oid | undefined;
  for (const next of bases.toReversed()) {
    if (base === undefined) base = (await commitCache.node(next)).tree;
    else {
      const shared = await mergeBases(commitCache, next, merged);
      base =
        (await mergeInto(commitCache, base, next, shared, { ...options, labels }, depth + 1)).tree;
    }
    merged.push(next);
  }
  const trees = { base, ours: ourTree, theirs: (await commitCache.node(theirCommit)).tree };
  return await mergeTrees(commitCache.objects, trees, {
    ...options,
    labels: { ...options.labels, base: baseLabel(bases, options) },
    depth,
  });
}

function baseLabel(bases: readonly Oid[], { shorten }: CommitMergeOptions): string {
  if (bases.length === 1) return shorten?.(bases[0]) ?? bases[0];
  return bases.length === 0 ? "empty tree" : "merged common ancestors";
}
