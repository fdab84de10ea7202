/** Writes a small pack: stored deltas are kept, and all other objects are searched for new ones. */
import type { LazyList } from "../../base/lazy_list.ts";
import { LARGE_BLOB } from "../../base/limits.ts";
import type { Context } from "../../system/context.ts";
import { runInParallel } from "../../system/parallel.ts";
import type { ObjectStore } from "../objects/object_store.ts";
import { type Candidates, chooseCandidates, type RepackItem } from "./delta_candidates.ts";
import { type DeltaJob, type EncodedEntry, findDeltasTask } from "./find_deltas_task.ts";
import { copyIntoPack } from "./pack_objects.ts";
import { readStoredEntry, wholeEntry } from "./reuse.ts";
import type { NewEntry, PackWriter } from "./writer.ts";

const WINDOW = { usual: 10, aggressive: 100 };
/** A job ends at the first new path after this much work, or within a path after 16 times it. */
const JOB_BYTES = 8 * 1024 * 1024;
/** The fixed cost of an object, counted as bytes towards `JOB_BYTES`. */
const BYTES_PER_OBJECT = 2048;

/** Packs `items`, and returns the pack's path. `aggressive` reuses no delta, and searches wider. */
export function repack(
  context: Context,
  objects: ObjectStore,
  items: LazyList<RepackItem>,
  aggressive = false,
): Promise<string | undefined> {
  return objects.writePack(async (pack) => {
    const window = aggressive ? WINDOW.aggressive : WINDOW.usual;
    await writeCandidates(
      context,
      objects,
      pack,
      await chooseCandidates(objects, items, aggressive),
      window,
    );
    await copyIntoPack(context, objects, items, pack);
  });
}

async function writeCandidates(
  context: Context,
  objects: ObjectStore,
  pack: PackWriter,
  candidates: Candidates,
  window: number,
): Promise<void> {
  const { locations, order, groups, sizes } = candidates;
  const searched = order.filter((number) => sizes[number] <= LARGE_BLOB);
  const jobs = splitIntoJobs(searched, candidates).map((part) =>
    jobFor(part, candidates, objects, window)
  );
  let done = 0;

  async function entryFor(number: number, encoded: EncodedEntry | undefined): Promise<NewEntry> {
    if (!encoded) {
      const oid = locations.oids.at(number);
      const packed = objects.findPacked(oid);
      return await wholeEntry(objects, oid, packed && readStoredEntry(packed));
    }
    const { base, size, deflated } = encoded;
    if (!base) return { header: { type: groups[number].type, size }, data: [deflated] };
    const distance = pack.offset - pack.offsetOf(base)!;
    return { header: { type: "offset-delta", size, distance }, data: [deflated] };
  }

  async function write(number: number, encoded?: EncodedEntry): Promise<void> {
    await pack.addEntry(locations.oids.at(number), await entryFor(number, encoded));
    context.progress({ phase: "Compressing objects", done: ++done, total: order.length });
  }

  for await (const results of runInParallel(context, findDeltasTask, jobs)) {
    for (const encoded of results) await write(searched[done], encoded);
  }
  for (const number of order) if (sizes[number] > LARGE_BLOB) await write(number);
}

function splitIntoJobs(order: Uint32Array, { groups, sizes }: Candidates): Uint32Array[] {
  const starts: number[] = [];
  let bytes = Infinity;
  order.forEach((number, i) => {
    const isSamePath = groups[number].type !== "commit" && groups[number] === groups[order[i - 1]];
    if (bytes >= JOB_BYTES * (isSamePath ? 16 : 1)) {
      starts.push(i);
      bytes = 0;
    }
    bytes += sizes[number] + BYTES_PER_OBJECT;
  });
  return starts.map((start, i) => order.subarray(start, starts[i + 1]));
}

function jobFor(
  part: Uint32Array,
  { locations, heights, storedWhole }: Candidates,
  { directory, hash }: ObjectStore,
  window: number,
): DeltaJob {
  const packed = Array.from(part, (number) => locations.packed(number));
  return {
    directory,
    format: hash.name,
    window,
    ids: Uint8Array.fromHex(Array.from(part, (number) => locations.oids.at(number)).join("")),
    packs: packed.map((entry) => entry?.pack.path),
    offsets: Float64Array.from(packed, (entry) => entry?.offset ?? 0),
    heights: Uint8Array.from(part, (number) => heights[number]),
    storedWhole: Uint8Array.from(part, (number) => storedWhole[number]),
  };
}
