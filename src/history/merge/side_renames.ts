import type { Objects } from "../../store/objects/objects.ts";
import { detectRenames, type RenameOptions } from "../diff/renames.ts";
import type { Change } from "../diff/trees.ts";
import type { MergeEntry, MergePaths } from "./collect.ts";
import { BASE, type Side } from "./types.ts";

const RENAME_LIMIT = 7000;

/** A file that one side put at a new path: by renaming, if it has an `oldPath`. */
export interface AddedFile {
  side: Side;
  path: string;
  oldPath?: string;
}

/**
 * Finds what `side` added and renamed. Comparing contents is costly, so it is only done for the
 * deleted files that matter: the other side changed them, or they show where a directory went.
 */
export async function findAddedFiles(
  objects: Objects,
  paths: MergePaths,
  side: Side,
  options: RenameOptions,
): Promise<AddedFile[]> {
  const matters = ({ files, resolvedTo, needsDirectoryRenames }: MergeEntry) =>
    Boolean(files[BASE] && !files[side] && (!resolvedTo || needsDirectoryRenames));
  const isSearched = paths.entries.values().some(matters);
  if (isSearched) await paths.readChangesOf(side);

  const changes: Change[] = [];
  const emptyFiles: AddedFile[] = [];
  for (const { path, files: { [BASE]: before, [side]: after } } of paths.entries.values()) {
    if (!before === !after) continue;
    // An empty file is like every other empty file, so it is never taken for a rename.
    if ((before ?? after)!.oid !== objects.hash.emptyBlob) changes.push({ path, before, after });
    else if (after) emptyFiles.push({ side, path });
  }
  const paired = !isSearched ? changes : await detectRenames(objects, changes, {
    ...options,
    limit: options.limit ?? RENAME_LIMIT,
    copies: false,
    isWanted: (path) => matters(paths.entries.get(path)!),
    isRemovedDirectory: (path) => paths.entries.get(path)?.directories[side] === undefined,
  });
  return paired.filter(({ after }) => after)
    .map(({ path, oldPath }): AddedFile => ({ side, path, oldPath })).concat(emptyFiles);
}
