import { childPath, isInside } from "../../base/repo_path.ts";
import type { Oid } from "../../format/hash.ts";
import type { CacheTree } from "../../format/index/extensions.ts";
import { firstFrom } from "../../format/index/table.ts";
import { Mode } from "../../format/object/tree.ts";
import { isSameVersion } from "../../history/diff/trees.ts";
import type { Index } from "../../store/index/index.ts";
import type { Objects } from "../../store/objects/objects.ts";

/** Fills the cache tree wherever the index now equals `top`, which spares hashing those trees. */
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
