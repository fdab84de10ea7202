import { join } from "@std/path";
import { hasCode } from "../../base/error.ts";
import { atGitPath } from "../../store/discovery.ts";
import type { Repository } from "../../store/repository.ts";
import { isPermissionError } from "../../system/errors.ts";
import { listDirectory } from "../../system/files.ts";

/** Whether the directory `path` is another repository's worktree, or may be one. */
export function isNestedRepository({ worktree }: Repository, path: string): boolean {
  const directory = join(worktree!, path);
  try {
    return atGitPath(join(directory, ".git"), undefined) !== undefined;
  } catch (error) {
    if (hasCode(error, "not_a_repository")) return false;
    if (!isPermissionError(error)) throw error;
  }
  try {
    return listDirectory(directory).some(({ name }) => name === ".git");
  } catch {
    // Nothing can be deleted from a directory that cannot be listed.
    return false;
  }
}

/** Whether `path` is this repository's own git directory, under another name than `.git`. */
export function isOwnGitDir({ worktree, gitDir, commonDir }: Repository, path: string): boolean {
  return [gitDir, commonDir].includes(join(worktree!, path));
}
