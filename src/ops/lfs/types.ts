import type { LoginOptions } from "../../remote/transport.ts";
import type { LfsPathOptions } from "../../store/lfs/config.ts";

/** Options of {@linkcode installLfs}. */
export interface InstallLfsOptions {
  /** Which config file to change. By default the user's own. */
  scope?: "global" | "local" | "system";
  /** Checkouts give pointers, and only {@linkcode pullLfs} downloads. */
  skipSmudge?: boolean;
}

/** What {@linkcode installLfs} set up. */
export interface InstallLfsResult {
  /** The program that git will run for LFS files; absent if neither is on the PATH. */
  program?: "git-lfs" | "gitsnap";
}

/** Options of {@linkcode pullLfs}. */
export interface PullLfsOptions extends LfsPathOptions, LoginOptions {
  /** A remote's name or a URL. By default the current branch's remote, else `origin`. */
  remote?: string;
}

/** Options of {@linkcode fetchLfs}. */
export interface FetchLfsOptions extends PullLfsOptions {
  /** The commits whose files are meant. By default `HEAD`, or with `all` every ref. */
  revisions?: readonly string[];
  /** Take their whole history, and every path. */
  all?: boolean;
}

/** What {@linkcode fetchLfs} or {@linkcode pullLfs} did. */
export interface FetchLfsResult {
  /** The paths whose objects were downloaded. */
  downloaded: string[];
  /** The paths whose pointers were replaced by their content. */
  checkedOut: string[];
}

/** A file that is stored in LFS. */
export interface LfsFile {
  /** Its path from the top of the repository. */
  path: string;
  /** The SHA-256 of its content. */
  oid: string;
  /** The size of its content, in bytes. */
  size: number;
  /** Whether the content is in this repository's LFS store. */
  isDownloaded: boolean;
  /** Whether the worktree has a file of that size there, and not the pointer. */
  isCheckedOut: boolean;
}
