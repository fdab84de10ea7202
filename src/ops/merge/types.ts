import type { Oid } from "../../format/hash.ts";
import type { CleanupMode } from "../../format/object/message.ts";
import type { MergeNote } from "../../history/merge/messages.ts";
import type { SignatureCheck } from "../../store/signature/types.ts";
import type { MessageEditor } from "../shared/commit/edit_message.ts";
import type { MergeStyle } from "../shared/merge/options.ts";

/** Options of {@linkcode merge}. `branch.<name>.mergeOptions` supplies those left out. */
export interface MergeOptions extends MergeStyle {
  /** What to merge. By default the upstream; `FETCH_HEAD` is what the last fetch chose. */
  revision?: string;
  /** Whether the branch may just move ahead, or must. By default as `merge.ff` says, else it may. */
  fastForward?: boolean | "only";
  /** Only stage the result, for an ordinary commit. */
  squash?: boolean;
  /** Stop before making the merge commit. */
  noCommit?: boolean;
  /** By default it names what is merged. */
  message?: string;
  /** List the merged commits in the message: at most this many, or 20. By default `merge.log`. */
  log?: boolean | number;
  /** Refuse a commit that no trusted key has signed. By default `merge.verifySignatures`. */
  verifySignatures?: boolean;
  /** Lets a person change the message. */
  editor?: MessageEditor;
  /** How to tidy the message. By default `commit.cleanup`. */
  cleanup?: CleanupMode | "default";
  /** Add a `Signed-off-by` line. */
  signoff?: boolean;
  /** Merge even when there is no common ancestor. */
  allowUnrelatedHistories?: boolean;
  /** Stash local changes first, and apply them afterwards. By default `merge.autoStash`. */
  autostash?: boolean;
  /** Skip the `pre-merge-commit` and `commit-msg` hooks. */
  noVerify?: boolean;
  /** What the reflog calls this, in place of `merge <revision>`. */
  reflogAction?: string;
}

/** What {@linkcode merge} did. */
export interface MergeResult {
  /** After `staged` and `conflicted` there is a commit still to make. */
  status: "upToDate" | "fastForward" | "merged" | "staged" | "conflicted";
  /** The commit that HEAD is at now. */
  oid: Oid;
  /** The commit that it was at; absent on a branch that had none. */
  previous?: Oid;
  /** The commit that was merged. */
  theirs: Oid;
  /** The paths that are left to resolve. */
  conflicts: string[];
  /** What was done to each path that both sides changed. Absent when no files had to be merged. */
  notes?: MergeNote[];
  /** With `verifySignatures`: the signature of the commit that was merged. */
  signature?: SignatureCheck;
}
