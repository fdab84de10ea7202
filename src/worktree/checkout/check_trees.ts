/** Refuses malformed trees before a checkout writes anything from them. */
import { enforceLimit } from "../../base/limits.ts";
import { childPath } from "../../base/repo_path.ts";
import type { Oid } from "../../format/hash.ts";
import type { CacheTree } from "../../format/index/extensions.ts";
import { compareTreeEntries, Mode, type TreeEntry } from "../../format/object/tree.ts";
import { Pathspec } from "../../format/pattern/pathspec.ts";
import { unsafePath } from "../../format/safe_path.ts";
import type { Index } from "../../store/index/index.ts";
import type { Objects } from "../../store/objects/objects.ts";

/**
 * Refuses the faults that a flat list of paths would hide: a name with a slash, and two entries of
 * one name, such as a symlink and a directory. Trees that the index already holds are not read.
 */
export async function checkTreeShape(
  objects: Objects,
  top: Oid,
  index: Index,
  pathspec: Pathspec = Pathspec.all,
): Promise<void> {
  const maxDepth = objects.maxTreeDepth();
  const checked = new Set<Oid>();

  /** Returns whether all below was checked. If not, the tree is checked again at its next path. */
  async function check(
    directory: string,
    oid: Oid,
    depth: number,
    cache?: CacheTree,
  ): Promise<boolean> {
    if (cache?.known?.oid === oid || checked.has(oid)) return true;
    if (!pathspec.mayMatchBelow(directory)) return false;
    enforceLimit("the depth of a tree", depth, maxDepth);
    const entries = await objects.readTree(oid);
    checkTreeEntries(directory, entries);
    let isWhole = true;
    for (const { name, mode, oid } of entries) {
      if (mode !== Mode.tree) continue;
      const path = childPath(directory, name);
      if (!await check(path, oid, depth + 1, cache?.children.get(name))) isWhole = false;
    }
    if (isWhole) checked.add(oid);
    return isWhole;
  }

  await check("", top, 0, index.cacheTree);
}

function checkTreeEntries(directory: string, entries: readonly TreeEntry[]): void {
  const names = new Set<string>();
  for (const [position, entry] of entries.entries()) {
    const problem = entry.name.includes("/")
      ? "a name holds a separator"
      : names.has(entry.name)
      ? "its tree lists it twice"
      : position > 0 && compareTreeEntries(entries[position - 1], entry) > 0
      ? "its tree is not sorted"
      : undefined;
    if (problem) throw unsafePath(childPath(directory, entry.name), problem);
    names.add(entry.name);
  }
}
