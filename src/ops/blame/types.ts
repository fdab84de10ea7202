import type { Oid } from "../../format/hash.ts";
import type { Identity } from "../../format/object/identity.ts";
import type { DiffAlgorithm } from "../../history/diff/lines/diff.ts";

/** Options of `blame`. */
export interface BlameOptions {
  /** The file. */
  path: string;
  /** One commit to start from, and any to stop at, as in `v1.0..main`. By default the worktree. */
  revisions?: readonly string[];
  /** The file's content, as a change that is not yet committed on top of that commit or `HEAD`. */
  contents?: Uint8Array;
  /** Only these lines, each range as `-L` takes it: `10,20`, `10,+5`, `/start/,/end/` or `:name`. */
  ranges?: readonly string[];
  /** Stops at commits older than this date. */
  since?: string;
  /** Follows only the first parent of merges. */
  firstParent?: boolean;
  /** A change of white space alone does not count. */
  ignoreSpace?: boolean;
  /** How lines are paired. By default `diff.algorithm`. */
  algorithm?: DiffAlgorithm;
  /** Follows lines that were moved or copied within the file. */
  moves?: boolean;
  /**
   * Also follows lines from other files: those that the same commit changed; all files where it
   * made this one; or all files in every commit.
   */
  copies?: "changed" | "allAtCreation" | "all";
  /** How many letters and digits must have moved together. By default 20. */
  moveThreshold?: number;
  /** The same for lines from other files. By default 40. */
  copyThreshold?: number;
  /** Commits whose changes are blamed on older commits, where a similar line is found. */
  ignoreRevisions?: readonly string[];
  /** Files that list more of those, after `blame.ignoreRevsFile`. `""` drops the earlier files. */
  ignoreRevsFiles?: readonly string[];
  /** A root commit is no boundary. By default `blame.showRoot`. */
  showRoot?: boolean;
  /** Reads a file's own bytes where a `textconv` program is set. */
  skipTextconv?: boolean;
  /** Gives hunks as they are found, newest commit first, in place of the order of the file. */
  incremental?: boolean;
}

/** Lines that follow one another, and come from one commit. */
export interface BlameHunk {
  /** The commit; all zeros for lines that are not committed. */
  oid: Oid;
  /** The file's path in that commit. */
  path: string;
  /** The number of the first line in the blamed file, from 1. */
  line: number;
  /** Its number in that commit. */
  originalLine: number;
  /** The lines, each with its line end. */
  lines: string[];
  /** Who wrote the commit, and when, after `.mailmap`. */
  author: Identity;
  /** Who committed it, and when. */
  committer: Identity;
  /** The first line of its message. */
  summary: string;
  /** The parent commit that has the file, and its path there. */
  previous?: { oid: Oid; path: string };
  /** Set if the search stopped at this commit, so the lines may be older. */
  boundary?: true;
  /** Set if an ignored commit changed the lines since. */
  ignored?: true;
  /** Set if an ignored commit changed the lines, and no older ones are like them. */
  unblamable?: true;
}
