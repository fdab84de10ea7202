/** Where a dry run stages, commits and fetches, so that it writes nothing into the repository. */
import { join } from "@std/path";
import { encodeText } from "../../base/text.ts";
import { quotePath } from "../../format/quote.ts";
import { indexPath } from "../../store/index/io.ts";
import type { Repository } from "../../store/repository.ts";
import { redirectShallow, shallowPath } from "../../store/shallow.ts";
import { onInterrupt } from "../../system/cleanup.ts";
import { makeDirectory, removeAll, stat } from "../../system/files.ts";
import { copyFile, makeTempDirectory, touch, writeFile } from "../../system/syscalls.ts";
import { openIn } from "../open.ts";

/** A temporary directory that lasts as long as `held`. */
export function scratchDirectory(held: DisposableStack): string {
  const directory = makeTempDirectory("gitsnap-");
  held.defer(onInterrupt(() => removeAll(directory)));
  return held.adopt(directory, removeAll);
}

/**
 * Opens `repo` again with a temporary index, object directory, LFS store and shallow file. Refs,
 * config and the worktree are the real ones, and must only be read.
 */
export function scratchRepository(held: DisposableStack, repo: Repository): Repository {
  const directory = scratchDirectory(held);
  const [index, objects, shallow] = ["index", "objects", "shallow"].map((n) => join(directory, n));
  for (const name of ["info", "pack"]) makeDirectory(join(objects, name));
  writeFile(join(objects, "info/alternates"), encodeText(quotePath(repo.objects.directory)));
  for (const [from, to] of [[indexPath(repo), index], [shallowPath(repo), shallow]]) {
    const mtime = stat(from)?.mtime;
    if (!mtime) continue;
    copyFile(from, to);
    // The time of an index tells which of its entries are racy.
    touch(to, mtime);
  }
  const env = {
    ...repo.context.env,
    GIT_DIR: repo.gitDir,
    ...repo.worktree !== undefined && { GIT_WORK_TREE: repo.worktree },
    GIT_INDEX_FILE: index,
    GIT_OBJECT_DIRECTORY: objects,
  };
  const config = [...repo.context.config, `lfs.storage=${join(directory, "lfs")}`];
  const scratch = held.use(openIn(repo.context.with({ env, config })));
  redirectShallow(scratch, shallow);
  return scratch;
}
