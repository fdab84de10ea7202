/**
 * Makes the pack that goes to another repository. Most of the work was done when the objects were
 * stored, so entries are copied as they are, deltas included. What is new in a file or directory
 * goes as a delta against another version of it, which in a "thin" pack the receiver already has.
 *
 * @module
 */
import { ByteWriter } from "../../base/byte_writer.ts";
import { LARGE_BLOB } from "../../base/limits.ts";
import { DeltaBase, worthwhileDeltaSize } from "../../format/pack/delta_encoder.ts";
import type { Oid } from "../../format/hash.ts";
import type { RawObject } from "../../format/object/object.ts";
import {
  encodeEntryHeader,
  encodePackHeader,
  type EntryHeader,
  MAX_DELTA_DEPTH,
} from "../../format/pack/pack.ts";
import { deflate } from "../../format/zlib.ts";
import type { Context } from "../../system/context.ts";
import { ObjectStore, type PackedObject } from "../objects/object_store.ts";
import type { Objects } from "../objects/objects.ts";
import type { NewEntry, PackWriter } from "./writer.ts";
import { readStoredEntry, sortByPlace, storedData, type StoredEntry, wholeEntry } from "./reuse.ts";

export interface PackItem {
  oid: Oid;
  /** An earlier version of it, which is either earlier in the list or held by the receiver. */
  previous?: Oid;
}

export interface PackOptions {
  /** Deltas may build on objects that are not in the pack. */
  thin?: boolean;
  /** Deltas may name their base by offset. True unless the receiver lacks `ofs-delta`. */
  offsetDeltas?: boolean;
}

/** The versions of one file or directory. */
interface Lineage {
  /** The version that the receiver has. */
  outside?: Oid;
  lastWritten?: Oid;
}

interface Slot extends PackItem {
  place: PackedObject | undefined;
  lineage?: Lineage;
  /** Where its entry starts, once it is written. */
  offset?: number;
  /** How many deltas lead to it. */
  depth: number;
}

const CHUNK_BYTES = 256 * 1024;

/** The bytes of a pack that holds `items`, each of which is listed once. */
export async function* buildPack(
  context: Context,
  objects: Objects,
  items: readonly PackItem[],
  options: PackOptions = {},
): AsyncGenerator<Uint8Array> {
  await objects.prefetch(items.map(({ oid }) => oid));
  const plan = new PackPlan(objects, items, options);
  const hasher = objects.hash.createHasher();
  const buffer = new ByteWriter().bytes(encodePackHeader(items.length));
  let [done, bytes] = [0, 0];

  async function flush(): Promise<Uint8Array> {
    const chunk = buffer.finish().slice();
    buffer.length = 0;
    hasher.update(chunk);
    bytes += chunk.length;
    context.progress({ phase: "Writing objects", done, total: items.length, bytes });
    await context.checkpoint();
    return chunk;
  }

  for (const slot of plan.inOrder()) {
    const { header, data } = await plan.entryAt(slot, bytes + buffer.length);
    buffer.bytes(encodeEntryHeader(header));
    for await (const piece of data) {
      if (buffer.bytes(piece).length >= CHUNK_BYTES) yield await flush();
    }
    done++;
  }
  yield await flush();
  yield Uint8Array.fromHex(hasher.digest("hex"));
}

/** Adds to a pack on disk the `items` that it lacks. The ids are known, so none is inflated. */
export async function copyIntoPack(
  context: Context,
  objects: Objects,
  items: readonly PackItem[],
  pack: PackWriter,
): Promise<void> {
  await objects.prefetch(items.map(({ oid }) => oid));
  const plan = new PackPlan(objects, items, {});
  const slots = plan.inOrder().filter((slot) =>
    (slot.offset = pack.offsetOf(slot.oid)) === undefined
  );
  let done = 0;
  for (const slot of slots) {
    await pack.addEntry(slot.oid, await plan.entryAt(slot, pack.offset));
    context.progress({ phase: "Writing objects", done: ++done, total: slots.length });
  }
}

/** Chooses for each object the cheapest form that the receiver can read. */
class PackPlan {
  readonly #objects: Objects;
  readonly #options: PackOptions;
  readonly #slots = new Map<Oid, Slot>();

  constructor(objects: Objects, items: readonly PackItem[], options: PackOptions) {
    this.#objects = objects;
    this.#options = options;
    for (const { oid, previous } of items) {
      const place = objects instanceof ObjectStore ? objects.findPacked(oid) : undefined;
      const earlier = previous === undefined ? undefined : this.#slots.get(previous);
      let lineage: Lineage | undefined;
      if (earlier) lineage = earlier.lineage ??= {};
      else if (previous !== undefined && options.thin) lineage = { outside: previous };
      this.#slots.set(oid, { oid, previous, place, lineage, offset: undefined, depth: 0 });
    }
  }

  inOrder(): Slot[] {
    const packs = this.#objects instanceof ObjectStore ? this.#objects.packs : [];
    return sortByPlace([...this.#slots.values()], packs);
  }

  async entryAt(slot: Slot, offset: number): Promise<NewEntry> {
    slot.offset = offset;
    const stored = slot.place && readStoredEntry(slot.place);
    const isTiny = stored && !stored.base && worthwhileDeltaSize(stored.header.size) <= 0;
    const entry = (stored && this.#storedDelta(slot, stored)) ??
      (isTiny || !slot.lineage ? undefined : await this.#newDelta(slot, slot.lineage)) ??
      await wholeEntry(this.#objects, slot.oid, stored);
    if (slot.lineage) slot.lineage.lastWritten = slot.oid;
    return entry;
  }

  #storedDelta(slot: Slot, stored: StoredEntry): NewEntry | undefined {
    const { base, header: { size } } = stored;
    if (base === undefined || !(this.#slots.has(base) || base === slot.lineage?.outside)) return;
    return { header: this.#deltaHeader(slot, base, size), data: storedData(stored) };
  }

  async #newDelta(slot: Slot, { outside, lastWritten }: Lineage): Promise<NewEntry | undefined> {
    const baseOid = [slot.previous, lastWritten].find((oid) => this.#canBuildOn(oid)) ?? outside;
    // A partial clone may lack the base, and a delta is not worth a fetch.
    if (baseOid === undefined || !this.#objects.has(baseOid)) return undefined;
    const target = await this.#readUnlessLarge(slot.oid);
    const base = target && await this.#readUnlessLarge(baseOid);
    if (!target || base?.type !== target.type) return undefined;
    const limit = worthwhileDeltaSize(target.data.length);
    const delta = new DeltaBase(base.data).encode(target.data, limit);
    return delta &&
      { header: this.#deltaHeader(slot, baseOid, delta.length), data: [deflate(delta)] };
  }

  /** New deltas build only on what is already complete, so that they cannot form a circle. */
  #canBuildOn(oid: Oid | undefined): boolean {
    const slot = oid === undefined ? undefined : this.#slots.get(oid);
    return slot?.offset !== undefined && slot.depth < MAX_DELTA_DEPTH;
  }

  #deltaHeader(slot: Slot, base: Oid, size: number): EntryHeader {
    const inPack = this.#slots.get(base);
    slot.depth = !inPack ? 1 : inPack.offset === undefined ? Infinity : inPack.depth + 1;
    return inPack?.offset !== undefined && this.#options.offsetDeltas !== false
      ? { type: "offset-delta", size, distance: slot.offset! - inPack.offset }
      : { type: "ref-delta", size, base };
  }

  async #readUnlessLarge(oid: Oid): Promise<RawObject | undefined> {
    const { size } = await this.#objects.info(oid);
    return size > LARGE_BLOB ? undefined : await this.#objects.read(oid);
  }
}
