import type { FileMode } from "../../format/object/tree.ts";
import type { WhitespaceProblem } from "../shared/patch/content.ts";

/** Options of {@linkcode applyPatch}. */
export interface ApplyPatchOptions {
  /** The patch, or several that are applied one on top of the other. */
  patch: string | Uint8Array | readonly (string | Uint8Array)[];
  /** What each patch is called in messages. */
  names?: readonly string[];
  /** What to change: the files (the default), the index, or both, where they must agree. */
  to?: "files" | "index" | "both";
  /** `"check"` only finds out whether the patch applies, and `"read"` only what it holds. */
  dryRun?: "check" | "read";
  /** Undoes the patch. */
  reverse?: boolean;
  /** Merges with the blobs that the patch was made from, and may leave conflicts. Needs the index. */
  threeWay?: boolean;
  /** Applies what fits, and writes the other hunks to `<path>.rej`. */
  reject?: boolean;
  /** How many leading directories to drop from each path. Usually 1. */
  strip?: number;
  /** A directory to put before each path. */
  directory?: string;
  /** Globs; the first that fits a path decides. If any includes, other paths are skipped. */
  filters?: readonly { pattern: string; exclude?: boolean }[];
  /** Lets context be dropped from a hunk that does not fit, down to this many lines. */
  leastContext?: number;
  /** Takes a patch that was made without context. */
  unidiffZero?: boolean;
  /** Counts the lines of each hunk, and does not trust its header. */
  recount?: boolean;
  /** What to do about whitespace errors in added lines. By default `apply.whitespace`, or `"warn"`. */
  whitespace?: "nowarn" | "warn" | "fix" | "error";
  /** Lines fit though they differ in the amount of white space. By default `apply.ignoreWhitespace`. */
  ignoreWhitespace?: boolean;
  /** Takes a patch that has no files. */
  allowEmpty?: boolean;
}

/** What a patch does to one file. */
export interface PatchedFile {
  /** Its path from the top of the repository. */
  path: string;
  /** What happens to it. */
  kind: "added" | "deleted" | "modified" | "renamed" | "copied";
  /** Where it is renamed or copied from. */
  oldPath?: string;
  /** How much of a renamed or copied file is the same, in percent. */
  similarity?: number;
  /** The mode that the patch expects, if it says. */
  oldMode?: FileMode;
  /** The mode that the patch sets, if it does. */
  newMode?: FileMode;
  /** How many lines are added; absent for a binary file. */
  additions?: number;
  /** How many lines are removed; absent for a binary file. */
  deletions?: number;
  /** For each hunk, how many lines from its stated place it fitted; `null` if it was rejected. */
  offsets?: (number | null)[];
  /** How a three-way merge ended, if there was one. */
  merge?: "clean" | "conflicted";
  /** With `reject`, why nothing of the file's patch could be applied. */
  failure?: string;
}

/** What {@linkcode applyPatch} did. */
export interface ApplyPatchResult {
  /** Whether there is no conflict, and nothing was rejected. */
  isClean: boolean;
  /** The files, in the order of the patch. */
  files: PatchedFile[];
  /** The paths that a filter left out, or that lie outside the current directory. */
  skipped: string[];
  /** The whitespace errors, each with the name of its patch. */
  whitespace: (WhitespaceProblem & { patch: string; isFixed: boolean })[];
}
