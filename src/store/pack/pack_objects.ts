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
import {
  readStoredEntry,
  sortInPackOrder,
  storedData,
  type StoredEntry,
  wholeEntry,
} from "./reuse.ts";

export interface PackItem {
  oid: Oid;
  /** An earlier version of the object, either earlier in the list or held by the receiver. */
  previous?: Oid;
}

export interface PackOptions {
  /** Deltas may build on objects that are not in the pack. */
  thin?: boolean;
  /** Deltas may name their base by offset. True unless the receiver lacks `ofs-delta`. */
  offsetDeltas?: boolean;
}

/** The versions of one file or directory. */
interface PathVersions {
  /** The version that the receiver has. */
  thinBase?: Oid;
  lastWritten?: Oid;
}

interface PlannedEntry extends PackItem {
  packed: PackedObject | undefined;
  versions?: PathVersions;
  /** Where the entry starts in the new pack, once it is written. */
  offset?: number;
  /** The length of the delta chain that ends in this entry. */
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

  for (const planned of plan.inOrder()) {
    const { header, data } = await plan.entryAt(planned, bytes + buffer.length);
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
  const plannedEntries = plan.inOrder().filter((planned) =>
    (planned.offset = pack.offsetOf(planned.oid)) === undefined
  );
  let done = 0;
  for (const planned of plannedEntries) {
    await pack.addEntry(planned.oid, await plan.entryAt(planned, pack.offset));
    context.progress({ phase: "Writing objects", done: ++done, total: plannedEntries.length });
  }
}

/** Chooses for each object the cheapest form that the receiver can read. */
class PackPlan {
  readonly #objects: Objects;
  readonly #options: PackOptions;
  readonly #plannedEntries = new Map<Oid, PlannedEntry>();

  constructor(objects: Objects, items: readonly PackItem[], options: PackOptions) {
    this.#objects = objects;
    this.#options = options;
    for (const { oid, previous } of items) {
      const packed = objects instanceof ObjectStore ? objects.findPacked(oid) : undefined;
      const earlier = previous === undefined ? undefined : this.#plannedEntries.get(previous);
      let versions: PathVersions | undefined;
      if (earlier) versions = earlier.versions ??= {};
      else if (previous !== undefined && options.thin) versions = { thinBase: previous };
      this.#plannedEntries.set(oid, {
        oid,
        previous,
        packed,
        versions,
        offset: undefined,
        depth: 0,
      });
    }
  }

  inOrder(): PlannedEntry[] {
    const packs = this.#objects instanceof ObjectStore ? this.#objects.packs : [];
    return sortInPackOrder([...this.#plannedEntries.values()], packs);
  }

  async entryAt(planned: PlannedEntry, offset: number): Promise<NewEntry> {
    planned.offset = offset;
    const stored = planned.packed && readStoredEntry(planned.packed);
    const isTiny = stored && !stored.base && worthwhileDeltaSize(stored.header.size) <= 0;
    const entry = (stored && this.#storedDelta(planned, stored)) ??
      (isTiny || !planned.versions ? undefined : await this.#newDelta(planned, planned.versions)) ??
      await wholeEntry(this.#objects, planned.oid, stored);
    if (planned.versions) planned.versions.lastWritten = planned.oid;
    return entry;
  }

  #storedDelta(planned: PlannedEntry, stored: StoredEntry): NewEntry | undefined {
    const { base, header: { size } } = stored;
    if (
      base === undefined || !(this.#plannedEntries.has(base) || base === planned.versions?.thinBase)
    ) return;
    return { header: this.#deltaHeader(planned, base, size), data: storedData(stored) };
  }

  async #newDelta(
    planned: PlannedEntry,
    { thinBase, lastWritten }: PathVersions,
  ): Promise<NewEntry | undefined> {
    const baseOid = [planned.previous, lastWritten].find((oid) => this.#canBuildOn(oid)) ??
      thinBase;
    // A partial clone may lack the base, and a delta is not worth a fetch.
    if (baseOid === undefined || !this.#objects.has(baseOid)) return undefined;
    const target = await this.#readUnlessLarge(planned.oid);
    const base = target && await this.#readUnlessLarge(baseOid);
    if (!target || base?.type !== target.type) return undefined;
    const limit = worthwhileDeltaSize(target.data.length);
    const delta = new DeltaBase(base.data).encode(target.data, limit);
    return delta &&
      { header: this.#deltaHeader(planned, baseOid, delta.length), data: [deflate(delta)] };
  }

  /** New deltas build only on what is already complete, so that they cannot form a circle. */
  #canBuildOn(oid: Oid | undefined): boolean {
    const planned = oid === undefined ? undefined : this.#plannedEntries.get(oid);
    return planned?.offset !== undefined && planned.depth < MAX_DELTA_DEPTH;
  }

  #deltaHeader(planned: PlannedEntry, base: Oid, size: number): EntryHeader {
    const inPack = this.#plannedEntries.get(base);
    planned.depth = !inPack ? 1 : inPack.offset === undefined ? Infinity : inPack.depth + 1;
    return inPack?.offset !== undefined && this.#options.offsetDeltas !== false
      ? { type: "offset-delta", size, distance: planned.offset! - inPack.offset }
      : { type: "ref-delta", size, base };
  }

  async #readUnlessLarge(oid: Oid): Promise<RawObject | undefined> {
    const { size } = await this.#objects.info(oid);
    return size > LARGE_BLOB ? undefined : await this.#objects.read(oid);
  }
}
