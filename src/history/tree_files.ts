import type { Oid } from "../format/hash.ts";
import type { Pathspec } from "../format/pathspec.ts";
import { Mode } from "../format/tree.ts";
import type { Objects } from "../store/objects.ts";
import { diffTrees, type Version, versionOf } from "./tree_diff.ts";

export interface TreeFile extends Version {
  path: string;
}

/** Every file, symlink and submodule below `tree`, in index order. */
export async function listTreeFiles(
  objects: Objects,
  tree: Oid | undefined,
  pathspec?: Pathspec,
): Promise<TreeFile[]> {
  const additions = await diffTrees(objects, undefined, tree, pathspec);
  return additions.map(({ path, after }) => ({ path, mode: after!.mode, oid: after!.oid }));
}

/** The file or directory at `path`. The empty path is the tree itself. */
export async function findInTree(
  objects: Objects,
  tree: Oid,
  path: string,
): Promise<Version | undefined> {
  let found: Version | undefined = { mode: Mode.tree, oid: tree };
  for (const name of path === "" ? [] : path.split("/")) {
    if (found?.mode !== Mode.tree) return undefined;
    found = versionOf((await objects.readTree(found.oid)).find((entry) => entry.name === name));
  }
  return found;
}
