/**
 * Which branch a name means, and whether that name may be taken.
 *
 * The rest of this folder is what else operations share about refs: create_branch.ts and
 * upstream.ts set a branch up, filter.ts and delete.ts serve both `branch` and `tag`, and
 * reflog.ts words reflog entries.
 *
 * @module
 */
import { GitsnapError } from "../../../base/error.ts";
import { BRANCHES, branchRef, displayRefName } from "../../../format/refs/name.ts";
import { expandRefShorthand } from "../../../history/revision/ref_lookup.ts";
import type { Repository } from "../../../store/repository.ts";
import { branchesInUse, listWorktrees } from "../../../store/worktrees.ts";

/** The full name of a local branch, from a short name or `@{-1}`. It need not exist. */
export async function typedBranchRef(repo: Repository, name: string): Promise<string> {
  if (!name.includes("@{")) return branchRef(name);
  const expanded = await expandRefShorthand(repo, name);
  return expanded.startsWith(BRANCHES) ? expanded : branchRef(expanded);
}

export function refuseToReplace(
  repo: Repository,
  ref: string,
  { force, mayMoveCurrent }: { force?: boolean; mayMoveCurrent?: boolean },
): void {
  const name = displayRefName(ref);
  if (!force) {
    throw new GitsnapError("already_exists", `a branch named '${name}' already exists`, {
      hint: "Choose another name, or force it.",
      data: { ref },
    });
  }
  const worktrees = listWorktrees(repo).filter(({ isCurrent }) => !(isCurrent && mayMoveCurrent));
  const path = branchesInUse(worktrees).get(ref)?.path;
  if (path === undefined) return;
  throw new GitsnapError("branch_in_use", `cannot move '${name}': it is checked out at '${path}'`, {
    hint: "Use 'gitsnap reset' there, or switch to another branch first.",
    data: { ref, worktree: path },
  });
}

export function currentBranch(repo: Repository): string {
  const { branch } = repo.refs.head();
  if (branch) return branch;
  throw new GitsnapError("detached_head", "HEAD is not on any branch", { hint: "Name a branch." });
}

export function noSuchBranch(name: string): GitsnapError {
  return new GitsnapError("not_found", `branch '${name}' not found`, {
    hint: "Run 'gitsnap branch -a' to see the branches.",
  });
}
