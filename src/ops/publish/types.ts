import type { Oid } from "../../format/hash.ts";
import type { Identity } from "../../format/object/identity.ts";
import type { LoginOptions } from "../../remote/transport.ts";
import type { Repository } from "../../store/repository.ts";
import type { ContextOptions } from "../../system/context.ts";
import type { SendWarning } from "../shared/push/inspection.ts";

/** Options of {@linkcode publish}. */
export interface PublishOptions extends ContextOptions, LoginOptions {
  /** The branch, which is created if need be. By default, the remote's default branch. */
  branch?: string;
  /** The directory in the branch, by default its top. For a single file it can be the new name. */
  to?: string;
  /** The commit message. */
  message?: string;
  /** Overrides the author, part by part. */
  author?: Partial<Identity>;
  /** Commit even if no file changes. */
  allowEmpty?: boolean;
  /** Also remove what lies below `to` and is not in the source. */
  delete?: boolean;
  /** Globs for what to remove from the branch, counted from `to`. The source's own files stay. */
  remove?: readonly string[];
  /** Fail rather than delete more files than this: a number, or a share such as `"50%"`. */
  maxDelete?: number | string;
  /** Globs for what `delete` and `remove` leave, written as in an ignore file in `to` or at the top. */
  keep?: readonly string[];
  /** Globs for what is left out of the source, written as in an ignore file at its top. */
  exclude?: readonly string[];
  /** Publish what the source's symlinks lead to, instead of the links. */
  dereference?: boolean;
  /** A domain for GitHub Pages, to write to `CNAME` at the top of the branch. */
  cname?: string;
  /** Add an empty `.nojekyll` at the top of the branch, for GitHub Pages. */
  nojekyll?: boolean;
  /** Where a new branch starts: a branch, tag or commit id of the remote. By default, empty. */
  from?: string;
  /** Start at `from` even if the branch exists, so that it is one commit on top of that. */
  reset?: boolean;
  /** Leave the branch with this one commit and no history. */
  squash?: boolean;
  /** An annotated tag for the result. It lands together with the branch, or neither does. */
  tag?: string;
  /** The tag's message. By default, the commit's. */
  tagMessage?: string;
  /** Only find out what would change. */
  dryRun?: boolean;
  /** Fail with `strict_warning`, before anything is sent, where there would be `warnings`. */
  strict?: boolean;
  /** Whether to sign, or with which key. By default as config and `GITSNAP_SIGNING_KEY` ask. */
  sign?: boolean | string;
  /** A repository whose config applies: its remotes, logins and identity. It is not changed. */
  repository?: Repository;
}

/** Options of {@linkcode update}: those of {@linkcode publish} that do not choose files. */
export type UpdateOptions = Omit<
  PublishOptions,
  "to" | "delete" | "remove" | "maxDelete" | "keep" | "exclude" | "dereference"
>;

/** Gets a file's bytes, or `undefined` if it is absent. Returns its new content, or `null` to remove it. */
export type UpdateCallback = (
  content: Uint8Array | undefined,
) => string | Uint8Array | null | Promise<string | Uint8Array | null>;

/** What {@linkcode publish} did or, in a dry run, would do. */
export interface PublishResult {
  /** Whether the branch was moved or created. */
  changed: boolean;
  /** The branch's commit afterwards; `null` if it has none, or a dry run would make it. */
  commit: Oid | null;
  /** The branch's name. */
  branch: string;
  /** The paths of the new files, from the top of the branch. */
  added: string[];
  /** The paths of the files whose content or mode changed. */
  modified: string[];
  /** The paths of the removed files. */
  deleted: string[];
  /** 1, plus the number of races that were lost on the way. */
  attempts: number;
  /** The branch's commit before; `null` if it is new. */
  previous: Oid | null;
  /** The new branch that holds `previous`, where `squash` met a default branch that was not named. */
  backup?: string;
  /** What the look at the files before sending found, if anything. */
  warnings?: SendWarning[];
}
