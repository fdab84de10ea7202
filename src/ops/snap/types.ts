import type { Oid } from "../../format/hash.ts";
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
  /** All the commits that were sent, oldest first, by the ids that they have on the remote. */
  commits: Oid[];
  /** The tags that `push.followTags` sent, if any. */
  tags?: string[];
}
