/**
 * Makes the pack that goes to another repository. Most of the work was done when the objects were
 * stored, so entries are copied as they are, deltas included. What is new in a file or directory
 * goes as a delta against another version of it, which in a "thin" pack the receiver already has.
 *
 * @module
 */
import { ByteWriter } from "../../base/byte_writer.ts";
import type { LazyList } from "../../base/lazy_list.ts";
import { LARGE_BLOB } from "../../base/limits.ts";
import { type Allocate, scratchMemory } from "../../base/scratch.ts";
import { encodeDelta, worthwhileDeltaSize } from "../../format/pack/delta_encoder.ts";
import type { Oid } from "../../format/hash.ts";
import type { RawObject } from "../../format/object/object.ts";
import {
  encodePackHeader,
  type EntryHeader,
  MAX_DELTA_DEPTH,
  writeEntryHeader,
} from "../../format/pack/pack.ts";
import { deflate } from "../../format/zlib.ts";
import type { Context } from "../../system/context.ts";
import type { Objects } from "../objects/objects.ts";
import { Locations } from "./locations.ts";
import type { NewEntry, PackWriter } from "./writer.ts";
import { readStoredEntry, storedData, type StoredEntry, wholeEntry } from "./reuse.ts";

export interface PackItem {
  oid: Oid;
  /** An earlier version of the object, either earlier in the list or held by the receiver. */
  previous?: Oid;
}

/** Entries that were made beforehand, end to end. None names a base by its offset. */
export interface ReadyEntries {
  oids: ReadonlySet<Oid>;
  read(): Iterable<Uint8Array>;
}

export interface PackOptions {
  /** The entries of some of the items, which go into the pack first and as they are. */
  ready?: ReadyEntries;
  /** Deltas may build on objects that are not in the pack. */
  thin?: boolean;
  /** Deltas may name their base by offset. True unless the receiver lacks `ofs-delta`. */
  offsetDeltas?: boolean;
}

/** In place of an object's number or an offset. */
const NONE = -1;
const CHUNK_BYTES = 256 * 1024;

/** The bytes of a pack that holds `items`, each of which is listed once. */
export async function* buildPack(
  context: Context,
  objects: Objects,
  items: LazyList<PackItem>,
  options: PackOptions = {},
): AsyncGenerator<Uint8Array> {
  const { ready } = options;
  const others = ready ? items.filter(({ oid }) => !ready.oids.has(oid)) : items;
  await objects.prefetch(oidsOf(others));
  const plan = new PackPlan(objects, others, options);
  const hasher = objects.hash.createHasher();
  const buffer = new ByteWriter();
  let [done, bytes] = [0, 0];

  async function counted(chunk: Uint8Array): Promise<Uint8Array> {
    hasher.update(chunk);
    bytes += chunk.length;
    context.progress({ phase: "Writing objects", done, total: items.length, bytes });
    await context.checkpoint();
    return chunk;
  }

  function flush(): Promise<Uint8Array> {
    const chunk = buffer.finish().slice();
    buffer.length = 0;
    return counted(chunk);
  }

  yield await counted(encodePackHeader(items.length));
  for (const chunk of ready?.read() ?? []) yield await counted(chunk);
  done = items.length - others.length;
  for (const number of plan.locations.inPackOrder()) {
    const { header, data } = await plan.entryAt(number, bytes + buffer.length);
    writeEntryHeader(buffer, header);
    for await (const piece of data) {
      const goesAlone = piece.length >= CHUNK_BYTES / 2;
      if (goesAlone ? buffer.length > 0 : buffer.bytes(piece).length >= CHUNK_BYTES) {
        yield await flush();
      }
      if (goesAlone) yield await counted(piece);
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
  items: LazyList<PackItem>,
  pack: PackWriter,
): Promise<void> {
  await objects.prefetch(oidsOf(items));
  const plan = new PackPlan(objects, items, {});
  const { locations } = plan;
  let total = locations.oids.size;
  for (let number = 0; number < locations.oids.size; number++) {
    plan.offsets[number] = pack.offsetOf(locations.oids.at(number)) ?? NONE;
    if (plan.offsets[number] !== NONE) total--;
  }
  let done = 0;
  for (const number of locations.inPackOrder()) {
    if (plan.offsets[number] !== NONE) continue;
    await pack.addEntry(locations.oids.at(number), await plan.entryAt(number, pack.offset));
    context.progress({ phase: "Writing objects", done: ++done, total });
  }
}

function* oidsOf(items: Iterable<PackItem>): Generator<Oid> {
  for (const { oid } of items) yield oid;
}

/**
 * Chooses for each object the cheapest form that the receiver can read. Objects go by their numbers
 * in `locations`, and each array holds one fact about them all.
 */
class PackPlan {
  readonly locations: Locations;
  /** Where the entry starts in the new pack, once it is written. */
  readonly offsets: Float64Array;
  readonly #objects: Objects;
  readonly #options: PackOptions;
  /** The length of the delta chain that ends in the entry; infinite if its base comes later. */
  readonly #depths: Float32Array;
  /** The item's `previous`, if that is in the pack. */
  readonly #previous: Int32Array;
  /** The earliest version in the pack of the same file or directory, if any other is known. */
  readonly #firstVersions: Int32Array;
  /** For an earliest version: the version that was written last. */
  readonly #lastWritten: Int32Array;
  /** For an earliest version: the version that the receiver has. */
  readonly #thinBases = new Map<number, Oid>();
  readonly #targetMemory = scratchMemory();
  readonly #baseMemory = scratchMemory();

  constructor(objects: Objects, items: LazyList<PackItem>, options: PackOptions) {
    this.#objects = objects;
    this.#options = options;
    this.locations = new Locations(objects, items.length);
    this.offsets = new Float64Array(items.length).fill(NONE);
    this.#depths = new Float32Array(items.length);
    this.#previous = new Int32Array(items.length).fill(NONE);
    this.#lastWritten = new Int32Array(items.length).fill(NONE);
    const firsts = this.#firstVersions = new Int32Array(items.length).fill(NONE);
    for (const { oid, previous } of items) {
      const earlier = previous === undefined ? NONE : this.locations.oids.numberOf(previous);
      const number = this.locations.add(oid);
      this.#previous[number] = earlier;
      if (earlier !== NONE) {
        if (firsts[earlier] === NONE) firsts[earlier] = earlier;
        firsts[number] = firsts[earlier];
      } else if (previous !== undefined && options.thin) {
        firsts[number] = number;
        this.#thinBases.set(number, previous);
      }
    }
  }

  async entryAt(number: number, offset: number): Promise<NewEntry> {
    this.offsets[number] = offset;
    const first = this.#firstVersions[number];
    const packed = this.locations.packed(number);
    const stored = packed && readStoredEntry(packed);
    const isTiny = stored && !stored.base && worthwhileDeltaSize(stored.header.size) <= 0;
    const entry = (stored && this.#storedDelta(number, stored)) ??
      (isTiny || first === NONE ? undefined : await this.#newDelta(number, first)) ??
      await wholeEntry(this.#objects, this.locations.oids.at(number), stored);
    if (first !== NONE) this.#lastWritten[first] = number;
    return entry;
  }

  #storedDelta(number: number, stored: StoredEntry): NewEntry | undefined {
    const { base, header: { size } } = stored;
    if (base === undefined) return undefined;
    const isReadable = this.locations.oids.has(base) ||
      base === this.#thinBases.get(this.#firstVersions[number]);
    if (!isReadable) return undefined;
    return { header: this.#deltaHeader(number, base, size), data: storedData(stored) };
  }

  async #newDelta(number: number, first: number): Promise<NewEntry | undefined> {
    const { oids } = this.locations;
    const inPack = [this.#previous[number], this.#lastWritten[first]]
      .find((version) => this.#canBuildOn(version));
    const baseOid = inPack === undefined ? this.#thinBases.get(first) : oids.at(inPack);
    // A partial clone may lack the base, and a delta is not worth a fetch.
    if (baseOid === undefined || !this.#objects.has(baseOid)) return undefined;
    const target = await this.#readUnlessLarge(oids.at(number), this.#targetMemory);
    const base = target && await this.#readUnlessLarge(baseOid, this.#baseMemory);
    if (!target || base?.type !== target.type) return undefined;
    const limit = worthwhileDeltaSize(target.data.length);
    const delta = encodeDelta(base.data, target.data, limit);
    return delta &&
      { header: this.#deltaHeader(number, baseOid, delta.length), data: [deflate(delta)] };
  }

  /** New deltas build only on what is already complete, so that they cannot form a circle. */
  #canBuildOn(number: number): boolean {
    return number !== NONE && this.offsets[number] !== NONE &&
      this.#depths[number] < MAX_DELTA_DEPTH;
  }

  #deltaHeader(number: number, base: Oid, size: number): EntryHeader {
    const inPack = this.locations.oids.numberOf(base);
    const isWritten = inPack !== NONE && this.offsets[inPack] !== NONE;
    this.#depths[number] = inPack === NONE ? 1 : isWritten ? this.#depths[inPack] + 1 : Infinity;
    return isWritten && this.#options.offsetDeltas !== false
      ? { type: "offset-delta", size, distance: this.offsets[number] - this.offsets[inPack] }
      : { type: "ref-delta", size, base };
  }

  async #readUnlessLarge(oid: Oid, allocate: Allocate): Promise<RawObject | undefined> {
    const { size } = await this.#objects.info(oid);
    if (size > LARGE_BLOB) return undefined;
    return this.#objects.readQuickly(oid, allocate) ?? await this.#objects.read(oid);
  }
}
