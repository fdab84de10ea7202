import type { Oid } from "../../format/hash.ts";
import type { BranchUpstream } from "../shared/refs/upstream.ts";
import type { RecurseOptions } from "../shared/submodule/types.ts";

/** Options of {@linkcode switchBranch}. */
export interface SwitchOptions extends RecurseOptions {
  /** A branch, `-` for the previous one, or the revision to detach or start at. By default HEAD. */
  target?: string;
  /** Create a branch of this name at `target`, and switch to it. */
  create?: string;
  /** Let `create` move a branch that exists. */
  forceCreate?: boolean;
  /** Start a branch of this name that has no commit yet, with the files of `target` or with none. */
  orphan?: string;
  /** Leave every branch: always, or only if `target` is not one. */
  detach?: boolean | "if-needed";
  /** Whether a new branch gets `target`, or its upstream, as its upstream. */
  track?: boolean | "inherit";
  /** Create a missing branch from the remote branch of its name. By default `checkout.guess`. */
  guess?: boolean;
  /** Throw local changes away instead of carrying them over. */
  force?: boolean;
  /** Refuse to overwrite ignored files too. */
  protectIgnored?: boolean;
  /** Switch even to a branch that another worktree has checked out. */
  ignoreOtherWorktrees?: boolean;
  /** Switch even during a rebase, and forget a stopped merge, cherry-pick or revert. */
  ignoreInProgress?: boolean;
}

/** Where HEAD is. */
export interface HeadPosition {
  /** The branch's short name; absent when HEAD is detached. */
  branch?: string;
  /** The commit; absent on a branch that has none yet. */
  oid?: Oid;
}

/** What {@linkcode switchBranch} did. */
export interface SwitchResult extends HeadPosition {
  /** Where HEAD was. */
  previous: HeadPosition;
  /** What happened to the branch, if it did not just exist. */
  branchWas?: "created" | "reset";
  /** For an orphan branch, the commit whose files it starts with. */
  startPoint?: Oid;
  /** The upstream that it was given. */
  upstream?: BranchUpstream;
  /** The exit code of the post-checkout hook, which cannot undo the switch; 0 without one. */
  hookExitCode: number;
}
