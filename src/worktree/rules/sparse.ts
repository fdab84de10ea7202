/** A sparse checkout keeps only some files on disk. The others' entries are marked skip-worktree. */
import { join } from "@std/path";
import { parentPath } from "../../base/repo_path.ts";
import type { IndexEntry } from "../../format/index/file.ts";
import { lastMatch, parseIgnoreFile } from "../../format/pattern/ignore_file.ts";
import type { Repository } from "../../store/repository.ts";
import { readUserText } from "../../system/files.ts";
import type { Worktree } from "../worktree.ts";

/** Whether a path belongs on disk. */
export type SparseMatcher = (path: string, isSubmodule?: boolean) => boolean;

/**
 * Reads the sparse-checkout patterns, if any. A path that none matches follows its directory.
 * Cone mode only restricts how patterns are written, so this rule serves both modes.
 */
export function readSparsePatterns(
  { config, context, gitDir }: Repository,
): SparseMatcher | undefined {
  if (!config.boolean("core.sparseCheckout")) return undefined;
  const text = readUserText(join(gitDir, "info/sparse-checkout"), context);
  if (text === undefined) return undefined;
  const patterns = parseIgnoreFile(text, config.boolean("core.ignoreCase"));
  const directories = new Map([["", false]]);

  function includes(path: string, isDirectory = false): boolean {
    const match = lastMatch(patterns, path, isDirectory);
    if (match) return !match.isNegated;
    const parent = parentPath(path);
    if (!directories.has(parent)) directories.set(parent, includes(parent, true));
    return directories.get(parent)!;
  }

  return includes;
}

/** Whether skip-worktree holds. In a sparse checkout git drops it for a file that is present. */
export function isSkipped({ config, disk }: Worktree, { path, skipWorktree }: IndexEntry): boolean {
  if (!skipWorktree) return false;
  return !config.boolean("core.sparseCheckout") ||
    config.boolean("sparse.expectFilesOutsideOfPatterns") || !disk.lstat(path);
}
