import { GitsnapError } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { displayRefName, REMOTES } from "../../format/refs/name.ts";
import { isAncestor } from "../../history/walk/ancestry.ts";
import { CommitCache } from "../../history/walk/commit_cache.ts";
import { upstreamOf } from "../../store/config/remotes.ts";
import type { Repository } from "../../store/repository.ts";
import { branchesInUse, listWorktrees } from "../../store/worktrees.ts";
import { deleteRefs, type DeleteRefsResult } from "../shared/refs/delete.ts";
import { noSuchBranch, typedBranchRef } from "../shared/refs/branch_names.ts";

/** Options of {@linkcode deleteBranches}. */
export interface DeleteBranchesOptions {
  /** The short names. */
  names: readonly string[];
  /** Delete even a branch whose commits are not in its upstream or, without one, in `HEAD`. */
  force?: boolean;
  /** The names are of remote-tracking branches, such as `origin/old`. */
  remote?: boolean;
}

/** Deletes branches, with their logs and settings. */
export async function deleteBranches(
  repo: Repository,
  { names, force, remote }: DeleteBranchesOptions,
): Promise<DeleteRefsResult> {
  const inUse = branchesInUse(listWorktrees(repo));
  const commitCache = CommitCache.of(repo);
  const configured = new Set(remote ? [] : repo.config.subsections("branch"));
  const result = await deleteRefs(repo, names, async (typed) => {
    const name = remote ? REMOTES + typed : await typedBranchRef(repo, typed);
    const worktree = inUse.get(name)?.path;
    if (worktree !== undefined) {
      const message = `cannot delete '${typed}': it is checked out at '${worktree}'`;
      throw new GitsnapError("branch_in_use", message, { hint: "Switch to another branch first." });
    }
    const oid = repo.refs.oid(name);
    if (!oid) throw noSuchBranch(typed);
    if (!force && !remote) await refuseUnmerged(repo, commitCache, name, oid);
    if (configured.has(displayRefName(name))) repo.checkConfigEditable();
    return { name, oid };
  });
  for (const { name } of result.deleted) {
    if (configured.has(name)) repo.editConfig((config) => config.removeSection(`branch.${name}`));
  }
  return result;
}

async function refuseUnmerged(
  repo: Repository,
  commitCache: CommitCache,
  ref: string,
  oid: Oid,
): Promise<void> {
  const upstream = upstreamOf(repo, ref)?.trackingRef;
  const mergedInto = (upstream && repo.refs.oid(upstream)) ?? repo.refs.head().oid;
  if (mergedInto && await isAncestor(commitCache, oid, mergedInto)) return;
  const name = displayRefName(ref);
  throw new GitsnapError("not_merged", `the branch '${name}' is not fully merged`, {
    hint: "If you are sure that its commits can go, delete it with -D.",
  });
}
