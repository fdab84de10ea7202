import { enforceLimit, LIMITS } from "../../base/limits.ts";
import type { Oid } from "../../format/hash.ts";
import { encodeTree, Mode, type TreeEntry } from "../../format/object/tree.ts";
import type { Objects } from "../../store/objects/objects.ts";
import type { Version } from "../diff/trees.ts";

/** A path and what it is to hold: a file, a whole directory, or nothing. */
export type TreeEdit = readonly [path: string, version: Version | undefined];

/**
 * Writes `tree` with `edits` made, and returns the new tree. Only the directories on the way are
 * read. What is put replaces whatever is in its way, and directories left empty disappear. An edit
 * of a directory comes before the edits below it, whatever their order.
 */
export async function editTree(
  objects: Objects,
  tree: Oid | undefined,
  edits: Iterable<TreeEdit>,
): Promise<Oid> {
  return await objects.write("tree", encodeTree(await editEntries(objects, tree, edits, 0)));
}

async function editEntries(
  objects: Objects,
  tree: Oid | undefined,
  edits: Iterable<TreeEdit>,
  depth: number,
): Promise<TreeEntry[]> {
  enforceLimit("the depth of a directory", depth, LIMITS.treeDepth);
  const listing = await objects.readTree(tree ?? objects.hash.emptyTree);
  const entries = new Map(listing.map((entry) => [entry.name, entry]));
  const editsBelow = new Map<string, TreeEdit[]>();
  for (const [path, version] of edits) {
    const slash = path.indexOf("/");
    if (slash >= 0) {
      editsBelow.getOrInsert(path.slice(0, slash), []).push([path.slice(slash + 1), version]);
    } else if (version) entries.set(path, { name: path, mode: version.mode, oid: version.oid });
    else entries.delete(path);
  }
  for (const [name, below] of editsBelow) {
    const existing = entries.get(name);
    const subtree = existing?.mode === Mode.tree ? existing.oid : undefined;
    const edited = await editEntries(objects, subtree, below, depth + 1);
    if (edited.length > 0) {
      const oid = await objects.write("tree", encodeTree(edited));
      entries.set(name, { name, mode: Mode.tree, oid });
    } else if (subtree) entries.delete(name);
  }
  return [...entries.values()];
}
