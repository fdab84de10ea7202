/** Options of {@linkcode clean}. */
export interface CleanOptions {
  /** Only what these pathspecs match, directories too. By default the current directory. */
  paths?: readonly string[];
  /** Needed to delete anything, unless `clean.requireForce` is false. */
  force?: boolean;
  /** Only report what would be deleted. */
  dryRun?: boolean;
  /** Also delete untracked directories. */
  directories?: boolean;
  /** Also delete untracked directories that are other repositories. */
  repositories?: boolean;
  /** With true, the ignore files protect nothing. With `"only"`, only what is ignored goes. */
  ignored?: boolean | "only";
  /** More ignore patterns, which outrank the ignore files and hold with `ignored: true` too. */
  exclude?: readonly string[];
}

/** A path that {@linkcode clean} set out to delete. */
export interface CleanedPath {
  /** From the top of the worktree. A directory ends in `/`, and stands for all that is in it. */
  path: string;
  /** Other repositories and the current directory are kept. */
  outcome: "removed" | "repository" | "current-directory" | "failed";
  /** The directory that was to go whole and could not, if this path is a part of one. */
  within?: string;
  /** Why it failed. */
  reason?: string;
}

/** What {@linkcode clean} did, or in a dry run would do. */
export interface CleanResult {
  /** False when something could not be deleted. */
  ok: boolean;
  /** What became of each path. */
  paths: CleanedPath[];
}
