import type { Identity } from "../../format/object/identity.ts";
import type { CleanupMode } from "../../format/object/message.ts";
import type { MessageEditor } from "../shared/commit/edit_message.ts";

/** Options of {@linkcode commit}. */
export interface CommitOptions {
  /** By default the message of the amended commit, or that which a stopped merge or pick left. */
  message?: string;
  /** Lets a person write or change the message. */
  editor?: MessageEditor;
  /** How to tidy the message. By default `commit.cleanup`. */
  cleanup?: CleanupMode | "default";
  /** Drop all from the scissors line on. With an `editor`, by default `commit.verbose`. */
  verbose?: boolean;
  /** Trailers such as `Fixes: 12`, which are added as the `trailer.*` settings say. */
  trailers?: readonly string[];
  /** First stage every change to a tracked file. */
  all?: boolean;
  /** Commit only these tracked paths, as they are on disk. An empty list means none at all. */
  only?: readonly string[];
  /** Replace the current commit. */
  amend?: boolean;
  /** Take the message and author from this revision. */
  reuse?: string;
  /**
   * Mark the commit as a fixup of this revision, for `autosquash`. After `amend:` it also replaces
   * that one's message, by default with the same text, and after `reword:` only the message.
   */
  fixup?: string;
  /** As `fixup`, but the messages are to be joined. */
  squash?: string;
  /** Overrides the author, part by part. */
  author?: Partial<Identity>;
  /** Do not keep the author of an amended, reused or picked commit. */
  resetAuthor?: boolean;
  /** Add a `Signed-off-by` line. */
  signoff?: boolean;
  /** Whether to sign, or with which key. By default as `commit.gpgSign` and the environment ask. */
  sign?: boolean | string;
  /** Commit even when nothing has changed. */
  allowEmpty?: boolean;
  /** Commit even without a message. */
  allowEmptyMessage?: boolean;
  /** Skip the `pre-commit` and `commit-msg` hooks. */
  noVerify?: boolean;
  /** What the reflog calls this, in place of `commit`. */
  reflogAction?: string;
}
