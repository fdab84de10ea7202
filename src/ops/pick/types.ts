import type { Oid } from "../../format/hash.ts";
import type { MergeNote } from "../../history/merge/notes.ts";
import type { CommitResult } from "../commit.ts";
import type { MergeStyle } from "../merge/common.ts";
import type { MessageEditor } from "../commit/draft.ts";

/** How each commit is applied or undone. */
export interface PickStyle extends MergeStyle {
  /** For a merge: the parent to compare it with, counted from 1. */
  mainline?: number;
  /** Only change the index and the files. */
  noCommit?: boolean;
  /** Say in the message which commit was picked. A revert always does. */
  recordOrigin?: boolean;
  /** Add a `Signed-off-by` line. */
  signoff?: boolean;
  /** Keep a commit that changed nothing in the first place. */
  allowEmpty?: boolean;
  /** Lets a person change each message. */
  editor?: MessageEditor;
}

/** Options of {@linkcode cherryPick} and {@linkcode revert}. */
export interface PickOptions extends PickStyle {
  /** Commits, or ranges such as `main..topic`. */
  revisions: readonly string[];
}

/** What became of one commit. */
export interface PickStep {
  /** The commit that was applied or undone. */
  source: Oid;
  /** `conflicted` and `empty` stop the operation; a rebase has `dropped` in place of `empty`. */
  status: "committed" | "staged" | "dropped" | "empty" | "conflicted";
  /** The new commit, if one was made. */
  commit?: CommitResult;
  /** The paths that are left to resolve. */
  conflicts: string[];
  /** What was done to each path that both sides changed. */
  notes: MergeNote[];
}

/** What a cherry-pick or revert did. */
export interface PickResult {
  /** False when it stopped at its last step, and waits to be continued, skipped or aborted. */
  finished: boolean;
  /** The steps of this run, in order. */
  steps: PickStep[];
}

export type PickKind = "cherry-pick" | "revert";
