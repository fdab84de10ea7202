/**
 * Starts a branch that has no commit yet at the remote's tip, in a directory that has files of its
 * own. It ends as if they had been copied into a clone, provided that would overwrite nothing.
 *
 * @module
 */
import { dirname, join } from "@std/path";
import { GitsnapError, hasCode } from "../../base/error.ts";
import { ancestorPaths } from "../../base/repo_path.ts";
import type { Oid } from "../../format/hash.ts";
import { Mode } from "../../format/object/tree.ts";
import { listTreeFiles, treeOf } from "../../history/tree/files.ts";
import { NO_STAT } from "../../store/index/file_stat.ts";
import { lockIndex } from "../../store/index/io.ts";
import type { Repository } from "../../store/repository.ts";
import { lstat, remove, removeEmptyDirectories } from "../../system/files.ts";
import { checkoutTree, planCheckout } from "../../worktree/checkout/checkout.ts";

/**
 * Puts the files of `tip` into the index, and writes those that the directory lacks. The caller
 * moves HEAD afterwards, so that no crash leaves the remote's files looking deleted. `undo` learns
 * how to remove them again.
 */
export async function adoptFiles(
  repo: Repository,
  tip: Oid,
  { branch, dryRun, undo }: { branch: string; dryRun?: boolean; undo?: DisposableStack },
): Promise<void> {
  const top = repo.requireWorktree();
  using locked = await lockIndex(repo);
  const { index } = locked;
  const move = { to: await treeOf(repo, tip), protectsIgnored: true };
  try {
    await planCheckout(repo, index, move);
  } catch (error) {
    throw hasCode(error, "local_changes")
      ? filesDiffer(branch, error.data.paths as string[])
      : error;
  }
  const files = (await listTreeFiles(repo.objects, move.to))
    .map((file) => ({ ...file, stage: 0 as const, stat: NO_STAT }));
  const { present = [], missing = [] } = Object.groupBy(files, ({ path, mode }) => {
    const found = lstat(join(top, path));
    return found && (!found.isDirectory || mode === Mode.gitlink) ? "present" : "missing";
  });
  // A file that is here is the same as the remote's, and is not written again.
  index.update({ put: present });
  if (dryRun) index.update({ put: missing.map((file) => ({ ...file, skipWorktree: true })) });
  else {
    const paths = missing.map(({ path }) => path);
    const created = withExistingAncestor(top, paths);
    try {
      await checkoutTree(repo, index, move);
    } finally {
      if (undo) deferRemoval(undo, created);
    }
  }
  await locked.commit();
}

/** Pairs each file's full path with the nearest directory above it that exists now. */
function withExistingAncestor(top: string, paths: readonly string[]): [string, string][] {
  return paths.map((path) => [
    join(top, path),
    join(top, [...ancestorPaths(path)].findLast((above) => lstat(join(top, above))) ?? ""),
  ]);
}

/** Has `undo` remove each file, unless it has been edited since, and its new directories. */
function deferRemoval(undo: DisposableStack, files: readonly [string, string][]): void {
  const version = (path: string) => {
    const info = lstat(path);
    return info?.isDirectory === false ? `${info.size} ${info.mtime?.getTime()}` : undefined;
  };
  const written = files.map(([path]) => version(path));
  undo.defer(() => {
    for (const [i, [path, existing]] of files.entries()) {
      if (written[i] && written[i] === version(path)) remove(path);
      removeEmptyDirectories(lstat(path)?.isDirectory ? path : dirname(path), existing);
    }
  });
}

function filesDiffer(branch: string, paths: string[]): GitsnapError {
  const message = `these files differ from what the remote has on '${branch}':\n\t` +
    paths.join("\n\t");
  return new GitsnapError("conflict", message, {
    hint: "Nothing was pushed or overwritten. Move them out of this directory and run this " +
      "again, which brings the remote's versions.\nTo replace those, then move yours back and " +
      "run 'gitsnap snap'. Or send everything to a new branch, with -b <name>.",
    data: { paths },
  });
}
