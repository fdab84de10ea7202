/** A pattern, or patterns joined so that a line must fit all of them, any of them, or not fit. */
export type GrepPattern =
  | string
  | { and: readonly GrepPattern[] }
  | { or: readonly GrepPattern[] }
  | { not: GrepPattern };

/** Options of `grep`. */
export interface GrepOptions {
  /** A line matches if it fits any of these. */
  patterns: readonly GrepPattern[];
  /** How patterns are written. By default `grep.patternType`, else `"basic"`. */
  patternSyntax?: "basic" | "extended" | "fixed" | "perl";
  /** Patterns fit either letter case. */
  ignoreCase?: boolean;
  /** Patterns fit only whole words. */
  wholeWords?: boolean;
  /** The lines that do not fit are the matches. */
  invert?: boolean;
  /** Only the files in which each of `patterns` fits some line. */
  allMatch?: boolean;
  /**
   * Which files: by default the tracked ones in the worktree; else their staged content, the
   * untracked ones too, or all below the current directory, which need not be in a repository.
   */
  source?: "worktree" | "index" | "untracked" | "directory";
  /** Searches these commits, trees or blobs, in place of `source`. */
  revisions?: readonly string[];
  /** Pathspecs. Without any, all below the current directory. */
  paths?: readonly string[];
  /** How many directories to descend below each of `paths`. */
  maxDepth?: number;
  /** Leaves out ignored files. By default so for `"untracked"`, and not for `"directory"`. */
  excludeIgnored?: boolean;
  /** Searches the submodules that are checked out too. By default `submodule.recurse`. */
  recurseSubmodules?: boolean;
  /** Reads binary files as text, or leaves them out. By default they are searched, without lines. */
  binary?: "text" | "skip";
  /** What to give: `"lines"` (the default), their `"count"`, or files `"with"` or `"without"` any. */
  report?: "lines" | "count" | "with" | "without";
  /** Stops at this many matching lines in each file. */
  maxCount?: number;
  /** Lines of context before each match. */
  before?: number;
  /** Lines of context after each match. */
  after?: number;
  /** Also gives the line that starts the function around each match. */
  showFunction?: boolean;
}

/** A file that `grep` reports. */
export interface GrepFile {
  /** Its path from the top of the repository, or of the tree; `""` for a blob in `revisions`. */
  path: string;
  /** Which of `revisions` it is in. */
  revision?: string;
  /** Set if it is binary. */
  binary?: true;
  /** How many lines match, if lines or their count were asked for. */
  count?: number;
  /** The matching lines with their context, if they were asked for and the file is text. */
  lines?: GrepLine[];
}

/** A line that `grep` reports. */
export interface GrepLine {
  /** Its number, from 1. */
  line: number;
  /** Why it is given. */
  kind: "match" | "context" | "function";
  /** Its text, without the newline. */
  text: string;
  /** The parts that fit a pattern, as arguments for `text.slice`. */
  matches: [start: number, end: number][];
}
