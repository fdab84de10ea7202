/**
 * Exports a tree with the file writer of worktree/checkout/, without an index or a ref update.
 *
 * @module
 */
import { join, resolve } from "@std/path";
import { GitsnapError } from "../base/error.ts";
import type { Oid } from "../format/hash.ts";
import { refuseReplacedFiles } from "../history/walk/replacements.ts";
import { resolveTree } from "../history/revision/resolve.ts";
import { listTreeFiles } from "../history/tree/files.ts";
import { Index } from "../store/index/index.ts";
import type { Repository } from "../store/repository.ts";
import { isVacant, makeDirectory, removeAll } from "../system/files.ts";
import { entryFor } from "../worktree/checkout/steps.ts";
import { checkTreeShape } from "../worktree/checkout/check_trees.ts";
import { leaveOutOfDirectory } from "../worktree/checkout/left_out.ts";
import { prepareWrites, writeFiles } from "../worktree/checkout/write_files.ts";

/** Options of {@linkcode checkoutInto}. */
export interface CheckoutIntoOptions {
  /** Where the files go. It must be empty, or not exist yet. */
  directory: string;
  /** The commit or tree to write. By default HEAD. */
  source?: string;
}

/** What {@linkcode checkoutInto} did. */
export interface CheckoutIntoResult {
  /** The directory's absolute path. */
  directory: string;
  /** The tree that was written. */
  tree: Oid;
  /** How many files and symlinks were written. */
  files: number;
  /** The paths that Windows or macOS cannot hold, if there are any. */
  leftOut?: string[];
}

/** Writes a commit's files into a directory, and touches nothing else. The repository may be bare. */
export async function checkoutInto(
  repo: Repository,
  options: CheckoutIntoOptions,
): Promise<CheckoutIntoResult> {
  const directory = resolve(repo.context.cwd, options.directory);
  if (!isVacant(directory)) {
    throw new GitsnapError("already_exists", `'${directory}' is not an empty directory`, {
      hint: "Name an empty directory, or a new one.",
      data: { path: directory },
    });
  }
  const tree = await resolveTree(repo, options.source ?? "HEAD");
  await refuseReplacedFiles(repo);
  await checkTreeShape(repo.objects, tree, new Index());
  const files = await listTreeFiles(repo.objects, tree);
  const { possible, leftOut } = leaveOutOfDirectory(repo, files);
  const entries = possible.map((file) => entryFor(file.path, file));
  const writes = await prepareWrites(repo, entries, new Index(entries));
  makeDirectory(directory);
  try {
    await writeFiles(repo, writes, { top: directory, usesTempFiles: false });
  } catch (error) {
    // The directory was empty, and must be so again for another attempt.
    for (const name of new Set(possible.map(({ path }) => path.split("/", 1)[0]))) {
      removeAll(join(directory, name));
    }
    throw error;
  }
  return { directory, tree, files: writes.files.length, ...leftOut.length > 0 && { leftOut } };
}
