import type { Oid } from "../../format/hash.ts";
import type { FileMode } from "../../format/object/tree.ts";
import type { ChangeKind, Version } from "../../history/diff/trees.ts";
import type { PendingOperation } from "../../store/operation_state.ts";

/** Options of {@linkcode status}. */
export interface StatusOptions {
  /** Pathspecs that limit the report. */
  paths?: readonly string[];
  /** `normal` names an untracked directory once, `all` each file. By default as config says. */
  untracked?: "no" | "normal" | "all";
  /** Also list ignored files: as untracked ones are listed, or just what the patterns match. */
  ignored?: "traditional" | "matching";
  /** Which changes in submodules to leave out. By default as config and `.gitmodules` say. */
  ignoreSubmodules?: "none" | "untracked" | "dirty" | "all";
  /** Whether to look for renames. By default as config says, else yes. */
  renames?: boolean;
  /** Whether to count the commits ahead of and behind the upstream. By default yes. */
  aheadBehind?: boolean;
}

/** The state of a repository. Every path counts from its top, and every list is sorted. */
export interface Status {
  /** The current branch's short name; absent when HEAD is detached. */
  branch?: string;
  /** The current commit; absent before the first. */
  oid?: Oid;
  /** The branch's upstream, if it has one. */
  upstream?: UpstreamStatus;
  /** What was begun and waits for the user. */
  operation?: PendingOperation;
  /** The tracked paths that have changed, but for conflicts. */
  files: FileStatus[];
  /** The paths that a merge left unresolved. */
  conflicts: ConflictStatus[];
  /** Files that are neither tracked nor ignored. A directory ends in `/`. */
  untracked: string[];
  /** Ignored files, if they were asked for. A directory ends in `/`. */
  ignored: string[];
}

/** How a branch stands to its upstream. */
export interface UpstreamStatus {
  /** The upstream's short name, such as `origin/main`. */
  name: string;
  /** `gone` when the upstream, or the branch itself, has no commit. */
  state: "same" | "different" | "gone";
  /** How many commits only the branch has, if they were counted. */
  ahead?: number;
  /** How many commits only the upstream has, if they were counted. */
  behind?: number;
}

/** One tracked path that has changed. */
export interface FileStatus {
  /** The current path. */
  path: string;
  /** How the index differs from HEAD. */
  staged?: ChangeKind;
  /** How the file differs from the index. */
  unstaged?: ChangeKind;
  /** The path that the file was renamed or copied from. */
  oldPath?: string;
  /** How much of a renamed or copied file is the same, in percent. */
  similarity?: number;
  /** What HEAD holds. */
  head?: Version;
  /** What the index holds. */
  index?: Version;
  /** What kind of thing is on disk; absent if nothing is. */
  worktreeMode?: FileMode;
  /** For a submodule with unstaged changes, what they are. */
  submodule?: SubmoduleStatus;
}

/** What has changed inside a submodule. */
export interface SubmoduleStatus {
  /** The submodule has another commit checked out than the index names. */
  newCommits: boolean;
  /** The submodule's tracked files have changed. */
  modified: boolean;
  /** The submodule has untracked files. */
  untracked: boolean;
}

/** One unresolved path. A side that is absent has no file there. */
export interface ConflictStatus {
  /** The path. */
  path: string;
  /** What the common ancestor holds. */
  base?: Version;
  /** What our side holds. */
  ours?: Version;
  /** What their side holds. */
  theirs?: Version;
  /** What kind of thing is on disk; absent if nothing is. */
  worktreeMode?: FileMode;
}
