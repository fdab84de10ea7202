import type { Oid } from "../../../format/hash.ts";
import type { MergeNote } from "../../../history/merge/messages.ts";
import type { CommitResult } from "../commit/make.ts";

/** What became of one commit. */
export interface PickStep {
  /** The commit that was applied or undone. */
  source: Oid;
  /** `conflicted` and `empty` stop the operation; a rebase may have `dropped` for `empty`. */
  status: "committed" | "staged" | "dropped" | "empty" | "conflicted";
  /** The new commit, if one was made. */
  commit?: CommitResult;
  /** The paths that are left to resolve. */
  conflicts: string[];
  /** What was done to each path that both sides changed. */
  notes: MergeNote[];
}
