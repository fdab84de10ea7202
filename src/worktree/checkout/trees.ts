/** What a checkout must know about the trees that it goes to, beyond the files that they list. */
import { enforceLimit } from "../../base/limits.ts";
import { childPath, isInside } from "../../base/repo_path.ts";
import type { Oid } from "../../format/hash.ts";
import type { CacheTree } from "../../format/index/extensions.ts";
import { firstFrom } from "../../format/index/table.ts";
import { Pathspec } from "../../format/pattern/pathspec.ts";
import { unsafePath } from "../../format/safe_path.ts";
import { compareTreeEntries, Mode, type TreeEntry } from "../../format/object/tree.ts";
import { isSameVersion } from "../../history/diff/trees.ts";
import type { Index } from "../../store/index/index.ts";
import type { Objects } from "../../store/objects/objects.ts";

/**
 * Refuses the tricks that a flat list of paths would hide: a name with a slash, and two entries of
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

  async function check(directory: string, oid: Oid, depth: number, cache?: CacheTree) {
    if (cache?.known?.oid === oid || checked.has(oid) || !pathspec.mayMatchBelow(directory)) return;
    enforceLimit("the depth of a tree", depth, maxDepth);
    const entries = await objects.readTree(oid);
    checkListing(directory, entries);
    checked.add(oid);
    for (const { name, mode, oid } of entries) {
      if (mode !== Mode.tree) continue;
      await check(childPath(directory, name), oid, depth + 1, cache?.children.get(name));
    }
  }

  await check("", top, 0, index.cacheTree);
}

function checkListing(directory: string, entries: readonly TreeEntry[]): void {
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

/** Records each directory in which the index now equals `top`, so that nobody hashes it again. */
export async function primeCacheTree(objects: Objects, top: Oid, index: Index): Promise<void> {
  const { table } = index;

  async function prime(directory: string, oid: Oid, cache: CacheTree): Promise<void> {
    if (cache.known) return;
    const first = directory === "" ? 0 : firstFrom(table, `${directory}/`);
    let isSame = true;
    let entryCount = 0;
    for (const entry of await objects.readTree(oid)) {
      const path = childPath(directory, entry.name);
      if (entry.mode !== Mode.tree) {
        const staged = table.at(first + entryCount++);
        isSame &&= staged?.path === path && isSameVersion(staged, entry) && staged.stage === 0 &&
          !staged.intentToAdd;
      } else if (index.hasDirectory(path)) {
        const child: CacheTree = cache.children.get(entry.name) ?? { children: new Map() };
        cache.children.set(entry.name, child);
        await prime(path, entry.oid, child);
        isSame &&= child.known?.oid === entry.oid;
        entryCount += child.known?.entryCount ?? 0;
      } else isSame = false;
    }
    const following = table.at(first + entryCount);
    if (!isSame || (following && isInside(following.path, directory))) return;
    cache.known = { oid, entryCount };
    index.isDirty = true;
  }

  await prime("", top, index.cacheTree);
}
