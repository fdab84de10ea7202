import type { MessageEditor } from "../shared/commit/edit_message.ts";
import type { MergeStyle } from "../shared/merge/options.ts";
import type { PickStep } from "../shared/rewrite/step.ts";

/** How each commit is applied or undone. */
export interface PickStyle extends MergeStyle {
  /** For a merge: the parent to compare it with, counted from 1. */
  mainline?: number;
  /** Only change the index and the files. */
  noCommit?: boolean;
  /** Say in the message which commit was picked. A revert always does. */
  recordOrigin?: boolean;
  /** In a revert, name the commit by short id, subject and date. By default `revert.reference`. */
  reference?: boolean;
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

/** What a cherry-pick or revert did. */
export interface PickResult {
  /** False when it stopped at its last step, and waits to be continued, skipped or aborted. */
  finished: boolean;
  /** The steps of this run, in order. */
  steps: PickStep[];
}

export type PickKind = "cherry-pick" | "revert";
