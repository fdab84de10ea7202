/** Where in the branch the files go. */
import { childPath } from "../../base/repo_path.ts";
import type { Oid } from "../../format/hash.ts";
import { Mode } from "../../format/object/tree.ts";
import { findInTree } from "../../history/tree/files.ts";
import type { Objects } from "../../store/objects/objects.ts";
import type { RemotePath } from "../shared/remote_path.ts";

/**
 * Gives each file's path in the branch. As with `cp`, a single file goes into a directory that
 * exists or is written with a final slash, and otherwise takes the destination as its name.
 */
export async function destinationPaths(
  objects: Objects,
  tree: Oid | undefined,
  { path, isDirectory }: RemotePath,
  isSingleFile: boolean,
): Promise<(file: string) => string> {
  const goesInside = !isSingleFile || isDirectory ||
    (tree !== undefined && (await findInTree(objects, tree, path))?.mode === Mode.tree);
  return (file) => goesInside ? childPath(path, file) : path;
}
