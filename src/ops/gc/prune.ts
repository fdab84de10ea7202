/** The removals of `gc`, which come only after the new packs are safely on disk. */
import { dirname, join } from "@std/path";
import type { OidSet } from "../../format/oid_set.ts";
import { removePacks } from "../../store/pack/files.ts";
import type { Repository } from "../../store/repository.ts";
import { editShallow, readShallow } from "../../store/shallow.ts";
import {
  listDirectory,
  lstat,
  remove,
  removeAll,
  removeEmptyDirectories,
} from "../../system/files.ts";
import { type Inventory, mtimeOf } from "./inventory.ts";

const DAY = 24 * 60 * 60;

/**
 * Removes the old packs and loose objects, and returns how many objects were pruned. The `marked`
 * ones are in the new packs, which are at `newPaths`, or in packs that stay.
 */
export async function pruneObjects(
  repo: Repository,
  inventory: Inventory,
  marked: OidSet,
  newPaths: readonly (string | undefined)[],
): Promise<number> {
  const { objects, context } = repo;
  const dropped = Iterator.from(inventory.times.keys).filter((oid) => !marked.has(oid)).toArray();
  // Git's commit-graph would name pruned commits. Git works without one.
  for (const name of dropped.length > 0 ? ["commit-graph", "commit-graphs"] : []) {
    removeAll(join(objects.directory, "info", name));
  }
  // A newer mtime means that another process has just reused an object in that pack.
  const old = [...inventory.packs]
    .filter(([{ path }, time]) => !newPaths.includes(path) && mtimeOf(path) <= time);
  removePacks(objects, old.map(([pack]) => pack));

  const [loose] = objects.loose;
  for (const oid of inventory.loose) {
    const isElsewhere = marked.has(oid) || inventory.inKeptPacks.has(oid);
    if (isElsewhere || mtimeOf(loose.path(oid)) <= inventory.times.get(oid)!) {
      remove(loose.path(oid));
    }
    await context.checkpoint();
  }
  for (const directory of new Set([...inventory.loose].map((oid) => dirname(loose.path(oid))))) {
    removeEmptyDirectories(directory, objects.directory);
  }
  const gone = [...readShallow(repo)].filter((oid) =>
    inventory.times.has(oid) && !objects.has(oid)
  );
  if (gone.length > 0) editShallow(repo, (oids) => gone.forEach((oid) => oids.delete(oid)));
  return dropped.length;
}

/**
 * Removes the temporary files that crashes left, once they are a day old or older than `cutoff`.
 */
export function removeTemporaryFiles({ objects, commonDir }: Repository, cutoff: number): void {
  const before = Math.max(cutoff, Date.now() / 1000 - DAY);
  const inObjects = listDirectory(objects.directory).map(({ name }) => name)
    .filter((name) => /^([0-9a-f]{2}|pack|info)$/.test(name));
  for (const directory of ["", ...inObjects].map((name) => join(objects.directory, name))) {
    for (const { name } of listDirectory(directory)) {
      const stem = /^(pack-[0-9a-f]+)\.(idx|rev|bitmap|mtimes|promisor)$/.exec(name)?.[1];
      const isTemporary = stem
        ? !lstat(join(directory, `${stem}.pack`))
        : /^(tmp_|\.tmp-)/.test(name);
      if (isTemporary && mtimeOf(join(directory, name)) <= before) removeAll(join(directory, name));
    }
  }
  for (const { name } of listDirectory(commonDir)) {
    const path = join(commonDir, name);
    if (/^tmp_(refs|fetch_head|state)_/.test(name) && mtimeOf(path) <= before) remove(path);
  }
}
