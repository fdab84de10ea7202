/** Deletes what `clean` has selected, one entry at a time, and never through a symlink. */
import { join } from "@std/path";
import { hasCode, toGitsnapError } from "../../base/error.ts";
import type { Repository } from "../../store/repository.ts";
import { isPermissionError } from "../../system/errors.ts";
import { listDirectory, lstat, remove } from "../../system/files.ts";
import type { DirEntry } from "../../system/syscalls.ts";
import { isNestedRepository, isOwnGitDir } from "./repositories.ts";
import type { CleanedPath, CleanOptions } from "./types.ts";

export async function deleteSelected(
  repo: Repository,
  selected: readonly string[],
  options: CleanOptions,
): Promise<CleanedPath[]> {
  const cleaned: CleanedPath[] = [];
  for (const path of selected) {
    for (const part of await deleteTree(repo, path, options)) {
      cleaned.push(part.path === path ? part : { ...part, within: path });
    }
  }
  return cleaned;
}

/** Reports `path` alone if all of it went. Else what stayed comes first, then the parts that went. */
async function deleteTree(
  repo: Repository,
  path: string,
  options: CleanOptions,
): Promise<CleanedPath[]> {
  await repo.context.checkpoint();
  if (!path.endsWith("/")) return [deleteEntry(repo, path, options)];
  const directory = path.slice(0, -1);
  const isKept = isOwnGitDir(repo, directory) ||
    (!options.repositories && isNestedRepository(repo, directory));
  if (isKept) return [{ path, outcome: "repository" }];

  const [stayed, gone]: CleanedPath[][] = [[], []];
  for (const { name, isDirectory } of listIfAllowed(join(repo.worktree!, directory))) {
    const child = isDirectory ? `${path}${name}/` : path + name;
    for (const part of await deleteTree(repo, child, options)) {
      (part.path === child && part.outcome === "removed" ? gone : stayed).push(part);
    }
  }
  if (stayed.length > 0) return stayed.concat(gone);
  const own: CleanedPath = directory === repo.prefix
    ? { path, outcome: "current-directory" }
    : deleteEntry(repo, path, options);
  return own.outcome === "removed" ? [own] : [own, ...gone];
}

/** Deletes a file, a symlink or an empty directory. */
function deleteEntry(
  { worktree }: Repository,
  path: string,
  { dryRun }: CleanOptions,
): CleanedPath {
  const absolute = join(worktree!, path.replace(/\/$/, ""));
  try {
    if (path.includes("\ufffd") && !lstat(absolute)) {
      return { path, outcome: "failed", reason: "its name is not valid UTF-8" };
    }
    if (!dryRun) remove(absolute);
    return { path, outcome: "removed" };
  } catch (thrown) {
    const error = toGitsnapError(thrown);
    if (!hasCode(error, "io")) throw thrown;
    return { path, outcome: "failed", reason: error.message.replace(/ \(os error .*/s, "") };
  }
}

/** A directory that cannot be listed can still be deleted, if it is empty. */
function listIfAllowed(directory: string): DirEntry[] {
  try {
    return listDirectory(directory);
  } catch (error) {
    if (isPermissionError(error)) return [];
    throw error;
  }
}
