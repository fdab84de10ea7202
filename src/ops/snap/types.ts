import type { Oid } from "../../format/hash.ts";
import type { Identity } from "../../format/object/identity.ts";
import type { LoginOptions } from "../../remote/transport.ts";
import type { PublishResult } from "../publish.ts";

/** Options of {@linkcode snap}. */
export interface SnapOptions extends LoginOptions {
  /** Pathspecs to stage, beside what is staged already. Without any, everything. */
  paths?: readonly string[];
  /** The commit message. By default `Snapshot`. */
  message?: string;
  /** A remote's name, a URL or a path. By default the current branch's remote. */
  remote?: string;
  /** The remote's branch. By default where a push would go; a detached HEAD needs it. */
  branch?: string;
  /** First make the directory a repository, with `remote` as its origin, unless it is one. */
  init?: boolean;
  /** Overrides the author, part by part. */
  author?: Partial<Identity>;
  /** Add a `Signed-off-by` line. */
  signoff?: boolean;
  /** Commit even when nothing has changed. */
  allowEmpty?: boolean;
  /** An annotated tag for the result. It lands together with the branch, or neither does. */
  tag?: string;
  /** The tag's message. By default `message`, or else the tag's name. */
  tagMessage?: string;
  /** Only find out what would be pushed. Nothing is written, and no hook runs. */
  dryRun?: boolean;
  /** Fail with `strict_warning`, before anything is sent, where there would be `warnings`. */
  strict?: boolean;
  /** Whether to sign, or with which key. By default as `commit.gpgSign` and the environment ask. */
  sign?: boolean | string;
  /** Skip the `pre-commit`, `commit-msg` and `pre-push` hooks. */
  noVerify?: boolean;
}

/**
 * What {@linkcode snap} did, in the shape of a publish. `commit` is where the remote's branch is
 * afterwards. The paths are those of the commit that this run made.
 */
export interface SnapResult extends PublishResult {
  /** The commits that were sent, oldest first, by their ids on the remote. None in a dry run. */
  commits: Oid[];
  /** The tags that `tag` and `push.followTags` sent, if any. */
  tags?: string[];
}
