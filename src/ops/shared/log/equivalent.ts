import type { Oid } from "../../../format/hash.ts";
import type { Pathspec } from "../../../format/pattern/pathspec.ts";
import type { CommitCache } from "../../../history/walk/commit_cache.ts";
import type { Repository } from "../../../store/repository.ts";
import { findPatchEquivalent } from "../rewrite/patch_id.ts";
import { isNoMerge } from "../rewrite/selection.ts";
import type { Selected } from "./selection.ts";

/** The commits of `A...B` that make the same change to `pathspec` as one on the other side. */
export async function findEquivalent(
  repo: Repository,
  commitCache: CommitCache,
  commits: readonly Selected[],
  pathspec: Pathspec,
): Promise<Set<Oid>> {
  const { left = [], right = [] } = Object.groupBy(
    commits.filter(isNoMerge),
    ({ left }) => left ? "left" : "right",
  );
  const onRight = await findPatchEquivalent(repo, commitCache, right, left, pathspec);
  const partners = right.filter(({ oid }) => onRight.has(oid));
  return onRight.union(await findPatchEquivalent(repo, commitCache, left, partners, pathspec));
}
