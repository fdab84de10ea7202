import { basename, join } from "@std/path";
import { companionPath, ownPacks } from "../store/pack/files.ts";
import type { Repository } from "../store/repository.ts";
import { listDirectory, lstat } from "../system/files.ts";

/** What {@linkcode countObjects} found in the repository's own object directory. */
export interface ObjectCounts {
  /** How many objects are loose. */
  loose: number;
  /** The disk space that they take. */
  looseBytes: number;
  /** How many objects the packs hold. */
  packed: number;
  /** How many packs there are. */
  packs: number;
  /** The size of the packs and their indexes. */
  packBytes: number;
  /** How many loose objects are in a pack too. */
  prunable: number;
  /** The files that are neither an object nor part of a pack. */
  garbage: string[];
  /** Their size. */
  garbageBytes: number;
  /** The other object directories that the repository reads. */
  alternates: string[];
}

const BLOCK_BYTES = 512;

/** Counts the stored objects and their sizes, as `git count-objects -v` does. */
export function countObjects({ objects, hash }: Repository): ObjectCounts {
  const [own, ...alternates] = objects.loose;
  const packs = ownPacks(objects);
  const loose = own.all();
  const namesIn = (directory: string) =>
    listDirectory(join(objects.directory, directory)).map(({ name }) => name).sort();
  const packNames = new Set(packs.map(({ path }) => basename(path, ".pack")));
  const isExpected = (directory: string, name: string) =>
    directory !== "pack" ? hash.isOid(directory + name) : name.startsWith("multi-pack-index") ||
      packNames.has(name.replace(/\.(pack|idx|rev|bitmap|mtimes|promisor|keep)$/, ""));
  const garbage = namesIn(".").filter((name) => /^(pack|[\da-f]{2})$/.test(name))
    .flatMap((directory) =>
      namesIn(directory).filter((name) => !isExpected(directory, name))
        .map((name) => join(objects.directory, directory, name))
    );
  return {
    loose: loose.length,
    looseBytes: sum(loose, (oid) => spaceOf(own.path(oid))),
    packed: sum(packs, ({ index }) => index.count),
    packs: packs.length,
    packBytes: sum(packs, ({ path }) => sizeOf(path) + sizeOf(companionPath(path, "idx"))),
    prunable: loose.filter((oid) => objects.findPacked(oid)).length,
    garbage,
    garbageBytes: sum(garbage, sizeOf),
    alternates: alternates.map(({ directory }) => directory),
  };
}

function sum<Item>(items: readonly Item[], valueOf: (item: Item) => number): number {
  return items.reduce((total, item) => total + valueOf(item), 0);
}

function sizeOf(path: string): number {
  return lstat(path)?.size ?? 0;
}

function spaceOf(path: string): number {
  const info = lstat(path);
  return info?.blocks ? info.blocks * BLOCK_BYTES : info?.size ?? 0;
}
