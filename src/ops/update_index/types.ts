import type { Oid } from "../../format/hash.ts";
import type { FileMode } from "../../format/object/tree.ts";

/** Options of {@linkcode updateIndex}. */
export interface UpdateIndexOptions {
  /** What to do, in order. If one step fails, the index stays as it was. */
  steps: readonly IndexStep[];
}

/** One step of {@linkcode updateIndex}. Each option says which actions it applies to. */
export interface IndexStep {
  /**
   * - `stage` copies files into the index, whether they are ignored or not.
   * - `again` does that for the paths whose entries differ from HEAD.
   * - `remove` takes paths out of the index, even if their files exist.
   * - `mark` sets or clears `assumeUnchanged` or `skipWorktree`.
   * - `put` stores `entries`, and looks at no file.
   * - `refresh` renews the stat data of unchanged files, and reports the others.
   */
  action: "stage" | "again" | "remove" | "mark" | "put" | "refresh";
  /** Exact paths, from the directory that the repository was opened in. For `again`, pathspecs. */
  paths?: readonly string[];
  /** For `put`. */
  entries?: readonly NewIndexEntry[];
  /** For `stage` and `put`: allow paths that the index lacks. */
  add?: boolean;
  /** For `stage` and `put`: allow a file to replace a directory's entries, or the reverse. */
  replace?: boolean;
  /** For `stage`: remove the entry of a file that is gone. */
  remove?: boolean;
  /** For `stage`: with `remove`, keep the entries that are marked skip-worktree. */
  keepSkipWorktree?: boolean;
  /** For `stage`: record each file's id, and do not store its content. */
  infoOnly?: boolean;
  /** For `stage` and `mark`: set or clear the executable bit, in the index only. */
  executable?: boolean;
  /** For `mark`. */
  assumeUnchanged?: boolean;
  /** For `mark`. */
  skipWorktree?: boolean;
  /** For `refresh`: also look at the files that are assumed unchanged. */
  really?: boolean;
  /** For `refresh`: what not to report. */
  ignore?: readonly (StaleEntry["reason"] | "submodules")[];
}

/** What a path of the index is to hold. */
export interface NewIndexEntry {
  /** From the top of the repository. */
  path: string;
  /** A full id, whose object need not exist yet. `null` removes every stage of the path. */
  oid: Oid | null;
  /** By default `100644`, an ordinary file. */
  mode?: FileMode;
  /** 1 to 3 for the sides of a conflict. By default 0. */
  stage?: 0 | 1 | 2 | 3;
}

/** What {@linkcode updateIndex} did. */
export interface UpdateIndexResult {
  /** The paths that were staged or removed, in order. */
  files: { path: string; action: "add" | "remove" }[];
  /** What `refresh` found. */
  stale: StaleEntry[];
}

/** An entry that new stat data cannot make match its file. */
export interface StaleEntry {
  /** From the top of the repository. */
  path: string;
  /** Why not. */
  reason: "modified" | "missing" | "unmerged";
}
