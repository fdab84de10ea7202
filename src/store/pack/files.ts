/**
 * Beside `pack-<hash>.pack` and its `.idx` may stand
 *
 *     .keep                      it must not be repacked
 *     .promisor                  it came from a remote that can supply what it refers to
 *     .mtimes                    it is a cruft pack, of objects that nothing needs
 *     .rev  .bitmap              tables that git derives from it
 *
 * @module
 */
import { basename, dirname, join } from "@std/path";
import { listDirectory, lstat, remove, removeAll } from "../../system/files.ts";
import { PendingFile } from "../../system/pending_file.ts";
import type { ObjectStore } from "../objects/object_store.ts";
import type { Pack } from "./reader.ts";
import type { Repository } from "../repository.ts";

/** A pack's files in the order of removal. The `.pack` is first, so a crash leaves only garbage. */
const EXTENSIONS = ["pack", "idx", "rev", "bitmap", "mtimes", "promisor"] as const;

export function companionPath(packPath: string, extension: string): string {
  return packPath.replace(/pack$/, extension);
}

export function hasCompanion(packPath: string, extension: "keep" | "promisor"): boolean {
  return lstat(companionPath(packPath, extension)) !== undefined;
}

export function addCompanion(
  packPath: string,
  extension: "promisor" | "mtimes",
  content: Uint8Array | string = "",
): void {
  using file = PendingFile.create(dirname(packPath), "tmp_mark_");
  file.write(content).commitAs(companionPath(packPath, extension));
}

/** The packs in the repository's own object directory, without those of its alternates. */
export function ownPacks(objects: ObjectStore): Pack[] {
  const directory = join(objects.directory, "pack");
  return objects.packs.filter(({ path }) => dirname(path) === directory);
}

/** The packs that may be removed once their objects are elsewhere. */
export function replaceablePacks({ objects, config }: Repository): Pack[] {
  if (config.boolean("extensions.preciousObjects")) return [];
  return ownPacks(objects).filter(({ path }) => !hasCompanion(path, "keep"));
}

export function removePacks(objects: ObjectStore, packs: readonly Pack[]): void {
  if (packs.length === 0) return;
  // Windows cannot remove a file that is open.
  objects.close();
  const directory = join(objects.directory, "pack");
  // A multi-pack-index would name the removed packs, and git works without one.
  for (const { name } of listDirectory(directory)) {
    if (!name.startsWith("multi-pack-index")) continue;
    removeAll(join(directory, name));
  }
  for (const { path } of packs) {
    if (hasCompanion(path, "keep")) continue;
    for (const extension of EXTENSIONS) remove(companionPath(path, extension));
  }
  objects.rescan();
  refreshPackList(objects);
}

/**
 * Updates `info/packs`, the list that `git update-server-info` makes for dumb HTTP, if it exists.
 */
function refreshPackList(objects: ObjectStore): void {
  const path = join(objects.directory, "info", "packs");
  if (!lstat(path)) return;
  using file = PendingFile.create(dirname(path), "tmp_packs_");
  const lines = ownPacks(objects).map((pack) => `P ${basename(pack.path)}\n`);
  file.write(`${lines.join("")}\n`).commitAs(path);
}
