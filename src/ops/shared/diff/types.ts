import type { Hunk } from "../../../format/patch/hunk.ts";
import type { DiffAlgorithm } from "../../../history/diff/lines/diff.ts";
import type { IgnoredSpace } from "../../../history/diff/lines/lines.ts";
import type { ChangeKind, Version } from "../../../history/diff/trees.ts";

/** What happened to a file. `"combined"` compares it with several parents, or sides of a conflict. */
export type FileDiffKind = ChangeKind | "unmerged" | "combined";

/** How one file differs. */
export interface FileDiff {
  /** Its path from the top of the repository. */
  path: string;
  /** What happened to it. */
  kind: FileDiffKind;
  /** Where it was renamed or copied from. */
  oldPath?: string;
  /** How much of a renamed or copied file is the same, in percent. */
  similarity?: number;
  /** What it was; absent if it was added. */
  before?: Version;
  /** What it is; absent if it was deleted. */
  after?: Version;
  /** In a combined diff, how it came from each parent, in place of `before`. */
  parents?: ParentVersion[];
  /** Set if `after` is a changed file in the worktree, whose content git has not stored. */
  unstaged?: true;
  /** Set if `after` is a submodule with changes of its own. */
  dirty?: true;
  /** For a binary file, its sizes in bytes, in place of counts and, without `textconv`, hunks. */
  binary?: { before: number; after: number };
  /** With the setting `binary`, what follows `GIT binary patch` for a binary file. */
  binaryHunks?: string;
  /** How many lines were added. */
  additions?: number;
  /** How many lines were removed. */
  deletions?: number;
  /** The changed lines. */
  hunks?: Hunk[];
  /** With the setting `check`, what is wrong with the new lines. */
  problems?: LineProblem[];
  /** For a type change, the removal of the old file and the addition of the new, in place of hunks. */
  halves?: FileDiff[];
}

/** A whitespace error or a conflict marker. */
export interface LineProblem {
  /** The line's number in the new file. */
  line: number;
  /** What is wrong, in git's words. */
  problem: string;
  /** The line, if its white space is what is wrong. */
  text?: string;
}

/** A file as one parent of a merge had it. */
export interface ParentVersion {
  /** What happened to it since. */
  kind: ChangeKind;
  /** What it was; absent if the parent lacked it. */
  before?: Version;
}

/** What a commit changed. */
export interface CommitDiff {
  /** The files that differ from its first parent. For a merge, they have no hunks. */
  files: FileDiff[];
  /** For a merge, the files that differ from every parent. */
  combined?: FileDiff[];
}

/** What a change must add or remove. */
export interface PickaxeOptions {
  /** The text, or a POSIX extended regular expression. */
  pattern: string;
  /**
   * What must change: how often the `"text"` occurs (the default), how often the `"regex"` fits,
   * or any of the `"lines"` that it fits.
   */
  mode?: "text" | "regex" | "lines";
  /** It fits either letter case. */
  ignoreCase?: boolean;
  /** If one file is picked, so are all the others that changed with it. */
  allFiles?: boolean;
}

/** How files are compared. What is left out comes from git's `diff.*` settings. */
export interface DiffSettings {
  /** How much to find out: only which files, also their line counts, or (the default) their hunks. */
  detail?: "names" | "counts" | "hunks";
  /** Unchanged lines around each change. */
  context?: number;
  /** How lines are paired. */
  algorithm?: DiffAlgorithm;
  /** Whether changes that could stand in several places are put by their indentation. */
  indentHeuristic?: boolean;
  /** White space that does not count. A file with no other change is left out of counts and hunks. */
  ignoreSpace?: IgnoredSpace;
  /** Whether to find renames, or copies of changed files too. */
  renames?: boolean | "copies";
  /** The least similarity of a rename, in percent. 50 unless given. */
  renameThreshold?: number;
  /** The most added or deleted files to compare each with each; 0 is any number. */
  renameLimit?: number;
  /** Only these kinds of change. */
  kinds?: readonly FileDiffKind[];
  /** Only the files whose change adds or removes some text. */
  pickaxe?: PickaxeOptions;
  /** Only the files in the directory that the repository was opened in. Paths stay whole. */
  relative?: boolean;
  /** A file of patterns, in whose order the files come. With `""` they come by path. */
  orderFile?: string;
  /** Treats every file as text. */
  text?: boolean;
  /** Compares a file's own bytes where a `textconv` program is set. */
  skipTextconv?: boolean;
  /** Gives binary files `binaryHunks`, from which `apply` can rebuild them. */
  binary?: boolean;
  /** Gives hunks `words`. A string is the POSIX extended regular expression that fits a word. */
  words?: boolean | string;
  /** Gives files `problems`, unless `detail` is `"names"`. */
  check?: boolean;
}
