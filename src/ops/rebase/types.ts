import type { Oid } from "../../format/hash.ts";
import type { MessageEditor } from "../shared/commit/edit_message.ts";
import type { MergeStyle } from "../shared/merge/options.ts";
import type { PickStep } from "../shared/rewrite/step.ts";

/**
 * Changes a todo list, which has a step such as `pick 1a2b3c4 Subject` on each line. It returns the
 * new list, or nothing once it has edited `file` in place.
 */
export type TodoEditor = (todo: string, file: string) => string | void | Promise<string | void>;

/** Options of {@linkcode continueRebase} and {@linkcode skipRebase}. */
export interface ResumeRebaseOptions {
  /** Edits messages. Without it `squash` joins them, and `reword` fails with its commit at HEAD. */
  editor?: MessageEditor;
  /** Runs an `exec` step, and gives its exit code. By default a shell, whose output is notices. */
  runCommand?: (command: string) => Promise<number>;
}

/** Options of {@linkcode rebase}. */
export interface RebaseOptions extends MergeStyle, ResumeRebaseOptions {
  /** Commits that this lacks are replayed. By default the branch's upstream. */
  upstream?: string;
  /** The branch to rebase, and then stay on. By default the current one. */
  branch?: string;
  /** The new base. By default `upstream`; `a...b` is the merge base of the two. */
  onto?: string;
  /** Replay every commit, in place of those that `upstream` lacks. */
  root?: boolean;
  /** Makes the rebase interactive. */
  editTodo?: TodoEditor;
  /** Meld `fixup!`, `amend!` and `squash!` commits in. With `editTodo`, `rebase.autoSquash`. */
  autosquash?: boolean;
  /** Shell commands to run after each commit. One that fails stops the rebase. */
  exec?: readonly string[];
  /** Run a failed command again on continuing. By default `rebase.rescheduleFailedExec`. */
  rescheduleFailedExec?: boolean;
  /** For a commit that becomes empty. By default `drop`; `keep` with `exec`, `stop` with `editTodo`. */
  empty?: "drop" | "keep" | "stop";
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

/** Why a rebase waits, other than for a conflict. */
export interface RebaseStop {
  /** The step that asked for it, a commit that became `empty`, or an `exec` that failed. */
  reason: "edit" | "break" | "empty" | "exec";
  /** For `exec`: the command. */
  command?: string;
  /** For `exec`: how it ended. */
  exitCode?: number;
  /** For `exec`: the paths in which it left uncommitted changes. */
  paths?: string[];
}

/** What a rebase did. */
export interface RebaseResult {
  /** After `conflicted` and `stopped` it waits to be continued, skipped or aborted. */
  status: "upToDate" | "rebased" | "conflicted" | "stopped" | "aborted" | "quit";
  /** With `stopped`: why. */
  stop?: RebaseStop;
  /** The short name of the branch; absent for a detached HEAD. */
  branch?: string;
  /** The commit that HEAD is at now. */
  oid: Oid;
  /** The steps of this run, in order. */
  steps: PickStep[];
  /** With `updateRefs`: the full names of the other branches that moved, if any did. */
  updatedRefs?: string[];
}
