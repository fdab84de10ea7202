/**
 * The search for deltas. Objects arrive sorted so that similar ones are neighbours, and each is
 * tried against the few before it.
 *
 * @module
 */
import { ByteReader } from "../../base/byte_reader.ts";
import { equalBytes } from "../../base/bytes.ts";
import { applyDelta } from "../../format/pack/delta.ts";
import { DeltaBase, worthwhileDeltaSize } from "../../format/pack/delta_encoder.ts";
import { HASHES, type ObjectFormat, type Oid } from "../../format/hash.ts";
import type { RawObject } from "../../format/object/object.ts";
import { MAX_DELTA_DEPTH } from "../../format/pack/pack.ts";
import { deflate } from "../../format/zlib.ts";
import { Context } from "../../system/context.ts";
import { unlessAbsent } from "../../system/errors.ts";
import { defineTask } from "../../system/parallel.ts";
import { ObjectStore } from "../objects/object_store.ts";

export interface DeltaJob {
  directory: string;
  format: ObjectFormat;
  /** The raw ids of the objects, one after another. */
  ids: Uint8Array;
  /** Where each is packed, if it is. Else every job would have to read most of the pack's index. */
  packs: (string | undefined)[];
  offsets: Float64Array;
  /** For each object, what `Candidates` says of it. */
  heights: Uint8Array;
  storedWhole: Uint8Array;
  /** How many neighbours each object is tried against. */
  window: number;
}

/** An object as a delta against `base`, or whole. */
export interface EncodedEntry {
  base: Oid | undefined;
  size: number;
  deflated: Uint8Array;
}

interface WindowEntry extends RawObject {
  oid: Oid;
  depth: number;
  index?: DeltaBase;
}

const LEVEL = 6;
const WINDOW_BYTES = 48 * 1024 * 1024;
/** Past this much, whole objects are left to the caller, so that waiting results stay small. */
const RESULT_BYTES = 8 * 1024 * 1024;

/** Gives for each candidate its entry, or `undefined` if the caller is to store it whole. */
export const findDeltasTask = defineTask<DeltaJob, (EncodedEntry | undefined)[]>({
  name: "find-deltas",
  moduleUrl: import.meta.url,
  async run({ directory, format, ids, packs, offsets, heights, storedWhole, window }) {
    const objects = new ObjectStore(directory, HASHES[format], new Context({ env: {} }));
    const neighbours: WindowEntry[] = [];
    const results: (EncodedEntry | undefined)[] = [];
    let resultBytes = 0;
    try {
      const packsByPath = new Map(objects.packs.map((pack) => [pack.path, pack]));
      const reader = new ByteReader(ids, "a list of ids");
      for (const [i, height] of heights.entries()) {
        const oid = reader.hex(objects.hash.byteLength);
        const pack = packsByPath.get(packs[i] ?? "");
        const object = unlessAbsent(() => pack?.read(offsets[i])) ?? await objects.read(oid);
        await objects.checkpoint();
        const best = bestDelta(object, neighbours, MAX_DELTA_DEPTH - height);
        const isLeftToCaller = !best && (storedWhole[i] === 1 || resultBytes > RESULT_BYTES);
        const result = isLeftToCaller
          ? undefined
          : encode(best?.base.oid, best?.delta ?? object.data);
        results.push(result);
        resultBytes += result?.deflated.length ?? 0;
        // A base that has served once is likely to serve again.
        if (best) neighbours.unshift(...neighbours.splice(neighbours.indexOf(best.base), 1));
        const depth = best ? best.base.depth + 1 : 0;
        if (depth < MAX_DELTA_DEPTH) neighbours.unshift({ ...object, oid, depth });
        trimWindow(neighbours, window);
      }
    } finally {
      objects.close();
    }
    return results;
  },
  movable: (results) => results.flatMap((result) => result?.deflated.buffer as ArrayBuffer ?? []),
});

function bestDelta(
  { type, data }: RawObject,
  neighbours: readonly WindowEntry[],
  maxDepth: number,
): { base: WindowEntry; delta: Uint8Array } | undefined {
  let best: { base: WindowEntry; delta: Uint8Array } | undefined;
  // A deep base must give a smaller delta than a shallow one, so that chains branch out.
  const room = ({ depth }: WindowEntry) => (maxDepth - depth) / maxDepth;
  for (const base of neighbours) {
    if (base.type !== type || base.depth >= maxDepth) continue;
    const toBeat = best ? best.delta.length / room(best.base) : worthwhileDeltaSize(data.length);
    const limit = Math.ceil(toBeat * room(base)) - 1;
    if (data.length - base.data.length >= limit || limit <= 0) continue;
    const delta = (base.index ??= new DeltaBase(base.data)).encode(data, limit);
    if (delta) best = { base, delta };
  }
  // The original is about to be deleted, so the delta is not taken on trust.
  if (best && !equalBytes(applyDelta(best.base.data, best.delta), data)) {
    throw new Error("a delta does not build the object that it was made from");
  }
  return best;
}

function encode(base: Oid | undefined, data: Uint8Array): EncodedEntry {
  return { base, size: data.length, deflated: deflate(data, { level: LEVEL }).slice() };
}

function trimWindow(neighbours: WindowEntry[], window: number): void {
  let bytes = 0;
  const end = neighbours.findIndex(({ data }, i) =>
    i >= window || (bytes += data.length) > WINDOW_BYTES
  );
  if (end >= 0) neighbours.length = end;
}
