/** Writes a small pack: stored deltas are kept, and all other objects are searched for new ones. */
import { corrupt } from "../../base/error.ts";
import type { LazyList } from "../../base/lazy_list.ts";
import { LARGE_BLOB } from "../../base/limits.ts";
import { baseName } from "../../base/repo_path.ts";
import type { Oid } from "../../format/hash.ts";
import type { ObjectType } from "../../format/object/object.ts";
import { MAX_DELTA_DEPTH } from "../../format/pack/pack.ts";
import type { Context } from "../../system/context.ts";
import { runInParallel } from "../../system/parallel.ts";
import { type DeltaCandidate, type EncodedEntry, findDeltasTask } from "./find_deltas_task.ts";
import type { ObjectStore } from "../objects/object_store.ts";
import { Locations } from "./locations.ts";
import { copyIntoPack } from "./pack_objects.ts";
import type { NewEntry, PackWriter } from "./writer.ts";
import { readStoredEntry, type StoredEntry, wholeEntry } from "./reuse.ts";

export interface RepackItem {
  oid: Oid;
  /** Objects at the same path are likely to be alike. */
  path: string;
}

interface Candidate extends DeltaCandidate {
  type: ObjectType;
  size: number;
  sortKey: string;
}

const WINDOW = { usual: 10, aggressive: 100 };
/** A job ends at the first new path after this much work, and at the latest after many times it. */
const JOB_BYTES = 8 * 1024 * 1024;
const BYTES_PER_OBJECT = 2048;
/** In place of an object's number or a height. */
const NONE = -1;
const TYPE_ORDER: readonly ObjectType[] = ["commit", "tag", "tree", "blob"];

/**
 * Packs `items`, and returns the pack's path. `aggressive` keeps no stored delta and searches
 * wider.
 */
export function repack(
  context: Context,
  objects: ObjectStore,
  items: LazyList<RepackItem>,
  aggressive = false,
): Promise<string | undefined> {
  return objects.writePack(async (pack) => {
    const candidates = await chooseCandidates(objects, items, aggressive);
    const jobs = splitIntoJobs(candidates.filter((candidate) => !isLarge(candidate))).map((
      part,
    ) => ({
      directory: objects.directory,
      format: objects.hash.name,
      candidates: part,
      window: aggressive ? WINDOW.aggressive : WINDOW.usual,
    }));
    const order = [...jobs.flatMap((job) => job.candidates), ...candidates.filter(isLarge)];
    let done = 0;
    const write = async (encoded?: EncodedEntry) => {
      const candidate = order[done++];
      await pack.addEntry(candidate.oid, await entryFor(objects, pack, candidate, encoded));
      context.progress({ phase: "Compressing objects", done, total: order.length });
    };
    for await (const results of runInParallel(context, findDeltasTask, jobs)) {
      for (const encoded of results) await write(encoded);
    }
    while (done < order.length) await write();
    await copyIntoPack(context, objects, items, pack);
  });
}

function isLarge({ size }: Candidate): boolean {
  return size > LARGE_BLOB;
}

async function entryFor(
  objects: ObjectStore,
  pack: PackWriter,
  { oid, type }: Candidate,
  encoded: EncodedEntry | undefined,
): Promise<NewEntry> {
  if (!encoded) return await wholeEntry(objects, oid, storedEntryOf(objects, oid));
  const { base, size, deflated } = encoded;
  if (!base) return { header: { type, size }, data: [deflated] };
  const distance = pack.offset - pack.offsetOf(base)!;
  return { header: { type: "offset-delta", size, distance }, data: [deflated] };
}

function storedEntryOf(objects: ObjectStore, oid: Oid): StoredEntry | undefined {
  const packed = objects.findPacked(oid);
  return packed && readStoredEntry(packed);
}

/** The objects that keep no stored delta, sorted so that similar ones are neighbours. */
async function chooseCandidates(
  objects: ObjectStore,
  items: LazyList<RepackItem>,
  aggressive: boolean,
): Promise<Candidate[]> {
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
  const sortKeys = new Map<string, string>();
  const candidates: Candidate[] = [];
  for (const { oid, path } of items) {
    const number = locations.oids.numberOf(oid);
    const height = heights[number];
    if (height === NONE) continue;
    const { type, size } = await objects.info(oid);
    const sortKey = sortKeys.getOrInsertComputed(`${type} ${path}`, () => sortKeyOf(type, path));
    candidates.push({ oid, type, size, height, isStoredWhole: storedWhole[number] === 1, sortKey });
  }
  // Large before small, since a delta that leaves out is smaller than one that adds. Commits stay
  // in the order in which history is read.
  return candidates.sort((a, b) =>
    a.sortKey < b.sortKey
      ? -1
      : a.sortKey > b.sortKey
      ? 1
      : a.type === "commit"
      ? 0
      : b.size - a.size
  );
}

/** Read backwards, a name groups files by their extension first. */
function sortKeyOf(type: ObjectType, path: string): string {
  return `${TYPE_ORDER.indexOf(type)}${[...baseName(path)].reverse().join("")}\0${path}`;
}

/**
 * Given the number of each object's base, finds the objects at which chains of stored deltas start,
 * and gives for each the length of its longest. A chain starts anew where it would grow too long.
 */
function chainHeights(bases: Int32Array): Int32Array {
  // The deltas on each base, as a linked list.
  const firstDelta = new Int32Array(bases.length).fill(NONE);
  const nextDelta = new Int32Array(bases.length);
  const starts: number[] = [];
  bases.forEach((base, number) => {
    if (base === NONE) return starts.push(number);
    nextDelta[number] = firstDelta[base];
    firstDelta[base] = number;
  });
  const heights = new Int32Array(bases.length).fill(NONE);
  let placed = 0;
  for (const start of starts) {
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

function splitIntoJobs(candidates: readonly Candidate[]): Candidate[][] {
  const jobs: Candidate[][] = [];
  let bytes = Infinity;
  candidates.forEach((candidate, i) => {
    const isSamePath = candidate.type !== "commit" &&
      candidate.sortKey === candidates[i - 1]?.sortKey;
    if (bytes >= JOB_BYTES * (isSamePath ? 16 : 1)) {
      jobs.push([]);
      bytes = 0;
    }
    jobs.at(-1)!.push(candidate);
    bytes += candidate.size + BYTES_PER_OBJECT;
  });
  return jobs;
}
