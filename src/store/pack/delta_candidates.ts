/** Chooses and orders the objects for which a repack searches for deltas. */
import { Column } from "../../base/column.ts";
import { corrupt } from "../../base/error.ts";
import type { LazyList } from "../../base/lazy_list.ts";
import { LARGE_BLOB } from "../../base/limits.ts";
import { baseName } from "../../base/repo_path.ts";
import { rankOf, sortWithPositions } from "../../base/sorted.ts";
import type { Oid } from "../../format/hash.ts";
import type { ObjectType } from "../../format/object/object.ts";
import { MAX_DELTA_DEPTH } from "../../format/pack/pack.ts";
import type { ObjectStore } from "../objects/object_store.ts";
import { Locations } from "./locations.ts";
import { readStoredEntry } from "./reuse.ts";

export interface RepackItem {
  oid: Oid;
  /** Objects at the same path are likely to be alike. */
  path: string;
}

/** The objects of one type at one path. */
export interface Group {
  type: ObjectType;
  /** Orders the groups by type, then by extension and name, then by path. */
  sortKey: string;
  /** The group's place among all, by `sortKey`. */
  rank: number;
}

/** The objects that keep no stored delta. They go by their numbers in `locations`. */
export interface Candidates {
  locations: Locations;
  /** The candidates, sorted so that similar ones are neighbours. */
  order: Uint32Array;
  groups: Group[];
  sizes: Float64Array;
  /** The length of the longest chain of stored deltas that builds on the object. */
  heights: Int8Array;
  /** 1 if a pack has the object whole, to be copied if no delta is found. */
  storedWhole: Uint8Array;
}

/** In place of an object's number or a height. */
const NONE = -1;
const TYPE_ORDER: readonly ObjectType[] = ["commit", "tag", "tree", "blob"];

/** With `aggressive`, no stored delta is kept. */
export async function chooseCandidates(
  objects: ObjectStore,
  items: LazyList<RepackItem>,
  aggressive: boolean,
): Promise<Candidates> {
  const locations = new Locations(objects, items.length);
  for (const { oid } of items) locations.add(oid);
  const bases = new Int32Array(items.length).fill(NONE);
  const storedWhole = new Uint8Array(items.length);
  for (const number of aggressive ? [] : locations.inPackOrder()) {
    const packed = locations.packed(number);
    const base = packed && readStoredEntry(packed).base;
    if (base) bases[number] = locations.oids.numberOf(base);
    else if (packed) storedWhole[number] = 1;
  }

  const heights = chainHeights(bases);
  const sizes = new Float64Array(items.length);
  const groups = new Array<Group>(items.length);
  const known = new Map<string, Group>();
  for (const { oid, path } of items) {
    const number = locations.oids.numberOf(oid);
    if (heights[number] === NONE) continue;
    const { type, size } = await objects.info(oid);
    sizes[number] = size;
    groups[number] = known.getOrInsertComputed(`${type} ${path}`, () => groupOf(type, path));
  }
  [...known.values()].sort((a, b) => a.sortKey < b.sortKey ? -1 : 1)
    .forEach((group, rank) => group.rank = rank);
  const keys = new Float64Array(items.length);
  for (let number = 0; number < keys.length; number++) {
    keys[number] = heights[number] === NONE ? Infinity : keyOf(groups[number], sizes[number]);
  }
  const { sorted, positions } = sortWithPositions(keys);
  const order = positions.subarray(0, rankOf(sorted, Infinity));
  return { locations, order, groups, sizes, heights, storedWhole };
}

/**
 * Within a group, large goes before small, since a delta that leaves out is smaller than one that
 * adds. Commits stay in the order in which history is read.
 */
function keyOf({ type, rank }: Group, size: number): number {
  return rank * (LARGE_BLOB + 1) - (type === "commit" ? 0 : Math.min(size, LARGE_BLOB));
}

/** Read backwards, a name groups files by their extension first. */
function groupOf(type: ObjectType, path: string): Group {
  const backwards = [...baseName(path)].reverse().join("");
  return { type, sortKey: `${TYPE_ORDER.indexOf(type)}${backwards}\0${path}`, rank: 0 };
}

/**
 * Given the number of each object's base, finds the objects at which chains of stored deltas start,
 * and gives for each the length of its longest. A chain starts anew where it would grow too long.
 */
function chainHeights(bases: Int32Array): Int8Array {
  // The deltas on each base, as a linked list.
  const firstDelta = new Int32Array(bases.length).fill(NONE);
  const nextDelta = new Int32Array(bases.length);
  const starts = new Column<number>();
  bases.forEach((base, number) => {
    if (base === NONE) return starts.push(number);
    nextDelta[number] = firstDelta[base];
    firstDelta[base] = number;
  });
  const heights = new Int8Array(bases.length).fill(NONE);
  let placed = 0;
  for (let i = 0; i < starts.length; i++) {
    const start = starts.at(i);
    let level = [start];
    for (let height = 0; level.length > 0 && height <= MAX_DELTA_DEPTH; height++) {
      heights[start] = height;
      placed += level.length;
      const deltas: number[] = [];
      for (const base of level) {
        for (let delta = firstDelta[base]; delta !== NONE; delta = nextDelta[delta]) {
          deltas.push(delta);
        }
      }
      level = deltas;
    }
    for (const number of level) starts.push(number);
  }
  if (placed < bases.length) throw corrupt("a pack", "its deltas build on each other in a circle");
  return heights;
}
