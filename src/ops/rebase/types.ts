import type { Oid } from "../../format/hash.ts";
import type { MergeStyle } from "../shared/merge/options.ts";
import type { PickStep } from "../shared/rewrite/step.ts";

/** Options of {@linkcode rebase}. */
export interface RebaseOptions extends MergeStyle {
  /** Commits that this lacks are replayed. By default the branch's upstream. */
  upstream?: string;
  /** The branch to rebase, and then stay on. By default the current one. */
  branch?: string;
  /** The new base. By default `upstream`; `a...b` is the merge base of the two. */
  onto?: string;
  /** Leave out commits that `upstream` once had. By default only when that is not given. */
  forkPoint?: boolean;
  /** Make every commit anew, even if the branch is up to date. */
  force?: boolean;
  /** Move the other branches that point to replayed commits too. By default `rebase.updateRefs`. */
  updateRefs?: boolean;
  /** Refuse where a merge would be dropped. By default `rebase.rebaseMerges`. */
  rebaseMerges?: boolean;
  /** Stash local changes first, and apply them afterwards. By default `rebase.autoStash`. */
  autostash?: boolean;
  /** Skip the `pre-rebase` hook. */
  noVerify?: boolean;
  /** What the reflog calls this, in place of `rebase`. */
  reflogAction?: string;
}

/** What a rebase did. */
export interface RebaseResult {
  /** After `conflicted` it waits to be continued, skipped or aborted. */
  status: "upToDate" | "rebased" | "conflicted" | "aborted";
  /** The short name of the branch; absent for a detached HEAD. */
  branch?: string;
  /** The commit that HEAD is at now. */
  oid: Oid;
  /** The steps of this run, in order. */
  steps: PickStep[];
  /** With `updateRefs`: the full names of the other branches that moved, if any did. */
  updatedRefs?: string[];
}
