import type { Oid } from "../../format/hash.ts";
import type { FileMode } from "../../format/object/tree.ts";
import type { LoginOptions } from "../../remote/transport.ts";
import type { Repository } from "../../store/repository.ts";
import type { ContextOptions } from "../../system/context.ts";

/** Options of {@linkcode get}. */
export interface GetOptions extends ContextOptions, LoginOptions {
  /** A branch, tag or full commit id of the remote. By default, its default branch. */
  branch?: string;
  /** Where to write. As with `cp`, a file goes into a directory that exists or ends in `/`. */
  output?: string;
  /** Let a directory's files replace those in `output` that differ. */
  force?: boolean;
  /** Fail if the path is a directory, before its files are fetched. */
  fileOnly?: boolean;
  /** A repository whose config applies: its remotes and logins. It is not changed. */
  repository?: Repository;
}

/** A file that {@linkcode get} read. */
export interface GetFile {
  /** The path from the directory that was asked for or, for a single file, its name. */
  path: string;
  /** Whether it is a file, an executable, a symlink or a submodule. */
  mode: FileMode;
  /** The id of the blob, or of a submodule's commit. */
  oid: Oid;
  /** The bytes, or a symlink's target. Absent with `output`, and for a submodule. */
  content?: Uint8Array;
}

/** What {@linkcode get} read. */
export interface GetResult {
  /** The commit that was read. */
  commit: Oid;
  /** The path that was read, from the top of the repository. */
  path: string;
  /** What is at that path. */
  type: "file" | "directory";
  /** The file, or all files below the directory. */
  files: GetFile[];
  /** With `output`: the paths that Windows or macOS cannot hold, if any. They are not in `files`. */
  leftOut?: string[];
  /** The absolute path of the file or directory that was written, if any. */
  output?: string;
}
