/**
 * Trees by path. This file lists a tree's files and finds one, `edit.ts` writes a tree with some
 * paths changed, and `reader.ts` holds every recursive walk to the limits on depth and size.
 *
 * @module
 */
import { encodeText } from "../../base/text.ts";
import type { Oid } from "../../format/hash.ts";
import { entryAt, Mode } from "../../format/object/tree.ts";
import { TreeCursor } from "../../format/object/tree_cursor.ts";
import type { Pathspec } from "../../format/pattern/pathspec.ts";
import type { Objects } from "../../store/objects/objects.ts";
import type { Repository } from "../../store/repository.ts";
import { diffTrees, type Version, versionOf } from "../diff/trees.ts";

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
    const data: Uint8Array = await objects.readTreeData(found.oid);
    const cursor: TreeCursor = new TreeCursor(data, objects.hash, `tree ${found.oid}`);
    found = cursor.seek(encodeText(name)) ? versionOf(entryAt(cursor)) : undefined;
  }
  return found;
}

/** The tree of `commit`, or the empty tree if there is no commit. */
export async function treeOf({ objects, hash }: Repository, commit: Oid | undefined): Promise<Oid> {
  return commit ? (await objects.readCommit(commit)).tree : hash.emptyTree;
}
