/** Writes a small pack: stored deltas are kept, and all other objects are searched for new ones. */
import { corrupt } from "../../base/error.ts";
import { LARGE_BLOB } from "../../base/limits.ts";
import { baseName } from "../../base/repo_path.ts";
import type { Oid } from "../../format/hash.ts";
import type { ObjectType } from "../../format/object/object.ts";
import { MAX_DELTA_DEPTH } from "../../format/pack/pack.ts";
import type { Context } from "../../system/context.ts";
import { runInParallel } from "../../system/parallel.ts";
import { type DeltaCandidate, type EncodedEntry, findDeltasTask } from "./find_deltas_task.ts";
import type { ObjectStore } from "../objects/object_store.ts";
import { copyIntoPack } from "./pack_objects.ts";
import type { NewEntry, PackWriter } from "./writer.ts";
import { readStoredEntry, sortInPackOrder, type StoredEntry, wholeEntry } from "./reuse.ts";

export interface RepackItem {
  oid: Oid;
  /** Objects at the same path are likely to be alike. */
  path: string;
}

interface Candidate extends DeltaCandidate, RepackItem {
  type: ObjectType;
  size: number;
  sortKey: string;
}

const WINDOW = { usual: 10, aggressive: 100 };
/** A job ends at the first new path after this much work, and at the latest after many times it. */
const JOB_BYTES = 8 * 1024 * 1024;
const BYTES_PER_OBJECT = 2048;
const TYPE_ORDER: readonly ObjectType[] = ["commit", "tag", "tree", "blob"];

/**
 * Packs `items`, and returns the pack's path. `aggressive` keeps no stored delta and searches
 * wider.
 */
export function repack(
  context: Context,
  objects: ObjectStore,
  items: readonly RepackItem[],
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
  items: readonly RepackItem[],
  aggressive: boolean,
): Promise<Candidate[]> {
  const bases = new Map<Oid, Oid | undefined>();
  const locations = items.map(({ oid }) => ({ packed: objects.findPacked(oid) }));
  for (const { packed } of sortInPackOrder(locations, objects.packs)) {
    if (packed) bases.set(packed.oid, readStoredEntry(packed).base);
  }
  const heights = chainHeights(items, aggressive ? new Map() : bases);
  const candidates: Candidate[] = [];
  for (const { oid, path } of items) {
    const height = heights.get(oid);
    if (height === undefined) continue;
    const { type, size } = await objects.info(oid);
    const isStoredWhole = !aggressive && bases.has(oid) && bases.get(oid) === undefined;
    // Read backwards, a name groups files by their extension first.
    const sortKey = `${TYPE_ORDER.indexOf(type)}${[...baseName(path)].reverse().join("")}\0${path}`;
    candidates.push({ oid, path, type, size, height, isStoredWhole, sortKey });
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

/**
 * Finds the objects at which chains of stored deltas start, each with the length of its longest.
 * A chain also starts anew where its base is dropped or it would grow too long.
 */
function chainHeights(
  items: readonly RepackItem[],
  bases: ReadonlyMap<Oid, Oid | undefined>,
): Map<Oid, number> {
  const included = new Set(items.map(({ oid }) => oid));
  const builtOn = Map.groupBy(included, (oid) => {
    const base = bases.get(oid);
    return base !== undefined && included.has(base) ? base : undefined;
  });
  const heights = new Map<Oid, number>();
  const starts = builtOn.get(undefined) ?? [];
  let placed = 0;
  for (const start of starts) {
    let level = [start];
    for (let height = 0; level.length > 0 && height <= MAX_DELTA_DEPTH; height++) {
      heights.set(start, height);
      placed += level.length;
      level = level.flatMap((oid) => builtOn.get(oid) ?? []);
    }
    for (const oid of level) starts.push(oid);
  }
  if (placed < included.size) throw corrupt("a pack", "its deltas build on each other in a circle");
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
