import type { Oid } from "../../format/hash.ts";
import type { BranchUpstream } from "../shared/refs/upstream.ts";

/** One of a repository's worktrees. */
export interface ListedWorktree {
  /** Its top directory, or a bare repository's own. */
  path: string;
  /** Whether this is the bare repository itself, which has no files. */
  isBare: boolean;
  /** The short name of its branch; absent when HEAD is detached. */
  branch?: string;
  /** The commit that its HEAD is at; absent on a branch that has none yet. */
  oid?: Oid;
  /** Present when it is locked: the reason, which may be empty. */
  locked?: string;
  /** Present when {@linkcode pruneWorktrees} would forget it: the reason. */
  prunable?: string;
}

/** Which linked worktree is meant. */
export interface WorktreeName {
  /** Its path, or the last names of that path if no other worktree's ends in them. */
  worktree: string;
}

/** When a missing worktree counts as gone. */
export interface WorktreeExpiry {
  /** Only if it was last used before this date, such as `2.weeks.ago`. By default at once. */
  expire?: string;
}

/** Options of {@linkcode addWorktree}. */
export interface AddWorktreeOptions {
  /** Where the files go: a new or empty directory. */
  path: string;
  /** The branch or commit to check out. By default a branch named after `path`, made if need be. */
  target?: string;
  /** Create a branch of this name at `target`, or at HEAD. */
  create?: string;
  /** Let `create` move a branch that exists. */
  forceCreate?: boolean;
  /** Be on no branch. */
  detach?: boolean;
  /** Start with no files, on a branch that has no commit yet. */
  orphan?: boolean;
  /** Whether a new branch gets `target` as its upstream. By default `branch.autoSetupMerge`. */
  track?: boolean;
  /** Start the branch named after `path` at a remote's. By default `worktree.guessRemote`. */
  guessRemote?: boolean;
  /** False leaves the worktree and its index empty. */
  checkout?: boolean;
  /** Lock it, with this reason. */
  lock?: string;
  /** Link it to the repository by relative paths. By default `worktree.useRelativePaths`. */
  relativePaths?: boolean;
  /** Allow a branch that is checked out elsewhere, and the path of a worktree that is missing. */
  force?: boolean;
  /** With `force`, allow that path even if the missing worktree is locked. */
  ignoreLock?: boolean;
}

/** What {@linkcode addWorktree} made. */
export interface AddWorktreeResult extends ListedWorktree {
  /** What happened to the branch, if it did not just exist. */
  branchWas?: "created" | "reset";
  /** The upstream that it was given. */
  upstream?: BranchUpstream;
  /** The exit code of the post-checkout hook, which cannot undo anything; 0 without one. */
  hookExitCode: number;
}

/** Options of {@linkcode removeWorktree}. */
export interface RemoveWorktreeOptions extends WorktreeName {
  /** Delete it even with changed or untracked files, or with submodules. */
  force?: boolean;
  /** Delete it even if it is locked. */
  ignoreLock?: boolean;
}

/** Options of {@linkcode moveWorktree}. */
export interface MoveWorktreeOptions extends WorktreeName {
  /** Its new path, or a directory to move it into. */
  destination: string;
  /** Link it to the repository by relative paths. By default `worktree.useRelativePaths`. */
  relativePaths?: boolean;
  /** Allow the path of a worktree that is missing. */
  force?: boolean;
  /** Go on even if it is locked, or that missing worktree is. */
  ignoreLock?: boolean;
}

/** The record of a worktree that {@linkcode pruneWorktrees} deleted. */
export interface PrunedWorktree {
  /** Its name below `worktrees/` in the git directory. */
  id: string;
  /** Why it was of no use. */
  reason: string;
}
