import { join } from "@std/path";
import { isInside, parentPath } from "../../base/repo_path.ts";
import { isAbsentError } from "../../system/errors.ts";
import { remove } from "../../system/files.ts";
import { removeOrThrow } from "../../system/syscalls.ts";
import { Disk } from "../disk.ts";
import type { Worktree } from "../worktree.ts";

/**
 * Deletes tracked files, and the directories that this leaves empty, except the current one.
 * Nothing beyond a symlink is touched, and a directory, such as a submodule, goes only if empty.
 */
export async function deleteFiles({ repo, top }: Worktree, paths: Iterable<string>): Promise<void> {
  const disk = new Disk(top);
  const parents = new Set<string>();
  for (const path of paths) {
    await repo.context.checkpoint();
    const found = disk.lstat(path);
    if (found && found.kind !== "directory") remove(join(top, path));
    else if (found && !removeIfEmpty(join(top, path))) {
      repo.context.notice("warning", `unable to remove '${path}': the directory is not empty`);
    }
    const parent = parentPath(path);
    if (found || disk.lstat(parent)?.kind === "directory") parents.add(parent);
  }
  for (let directory of parents) {
    while (!isInside(`${repo.prefix}/`, directory) && removeIfEmpty(join(top, directory))) {
      directory = parentPath(directory);
    }
  }
}

function removeIfEmpty(directory: string): boolean {
  try {
    removeOrThrow(directory);
    return true;
  } catch (error) {
    return isAbsentError(error);
  }
}
