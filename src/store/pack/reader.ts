/**
 * Reads one pack on disk, and keeps the bases of its deltas in `base_cache.ts`. The other files of
 * this folder make packs:
 *
 *   writing     `writer.ts` appends entries, and installs a pack with its index
 *   sending     `pack_objects.ts` builds a pack, from entries that `locations.ts` finds and
 *               `reuse.ts` copies, or that wait in `entry_spool.ts`
 *   receiving   `incoming.ts` (to disk) and `in_memory.ts` both run `scan.ts`, note the deltas
 *               in `delta_tree.ts`, and apply them with `resolve_deltas.ts`
 *   repacking   `repack.ts` searches `delta_candidates.ts` for new deltas; `consolidate.ts` only
 *               joins packs
 *
 * `files.ts` knows the files that stand beside a pack. A `*_task.ts` runs on worker threads.
 *
 * @module
 */
import { ByteReader } from "../../base/byte_reader.ts";
import { corrupt } from "../../base/error.ts";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import { Lru } from "../../base/lru.ts";
import { type Allocate, allocateFresh, scratchMemory } from "../../base/scratch.ts";
import { rankOf, sortWithPositions } from "../../base/sorted.ts";
import { applyDelta, deltaResultSize } from "../../format/pack/delta.ts";
import type { HashAlgorithm } from "../../format/hash.ts";
import type {
  ObjectInfo,
  ObjectStream,
  ObjectType,
  RawObject,
} from "../../format/object/object.ts";
import {
  type EntryHeader,
  MAX_ENTRY_HEADER,
  PACK_HEADER_LENGTH,
  parsePackHeader,
  readEntryHeader,
} from "../../format/pack/pack.ts";
import { PackIndex, type PackIndexEntry } from "../../format/pack/idx.ts";
import { deflateBound, inflate, inflateChunks } from "../../format/zlib.ts";
import { FileWindow } from "../../system/file_window.ts";
import { lstat, readAt, readChunks } from "../../system/files.ts";
import { type OpenFile, openFile, statOrThrow } from "../../system/syscalls.ts";
import { BaseCache } from "./base_cache.ts";

const MAX_OPEN_FILES = 64;

/** What all the packs of a repository share, so that their number does not multiply the cost. */
export class PackResources {
  /** Objects that deltas were built on, by pack and offset. */
  readonly bases: BaseCache = new BaseCache();
  readonly deltaMemory: Allocate = scratchMemory(1024 * 1024);
  /** Two buffers, used in turns, for the uncached objects along a chain of deltas. */
  readonly stepMemory: readonly Allocate[] = [
    scratchMemory(1024 * 1024),
    scratchMemory(1024 * 1024),
  ];
  readonly #files = new Lru<string, OpenFile>(MAX_OPEN_FILES, () => 1, (file) => file.close());
  #nextKey = 0;

  /** Opens a pack or index file, which stays open only until other files are asked for. */
  open(path: string): OpenFile {
    let file = this.#files.get(path);
    if (!file) this.#files.set(path, file = openFile(path));
    return file;
  }

  /** Reserves a key in `bases` for each offset of a pack, and returns the first. */
  reserveKeys(packSize: number): number {
    return (this.#nextKey += packSize) - packSize;
  }

  close(): void {
    this.#files.clear();
    this.bases.clear();
  }
}

/** An entry's header, and where the entry and its deflated data start. */
export interface PackEntry {
  header: EntryHeader;
  offset: number;
  dataOffset: number;
}

/** The offsets of the entries, ascending, and the position of each in the index. */
interface ReverseIndex {
  offsets: Float64Array;
  positions: Uint32Array;
}

/** One pack on disk, read by offset. */
export class Pack {
  /** The path of the `.pack` file. */
  readonly path: string;
  readonly index: PackIndex;
  /** The size of the `.pack` file. */
  readonly size: number;
  readonly #hash: HashAlgorithm;
  readonly #resources: PackResources;
  readonly #what: string;
  /** Where the entries end and the trailing hash starts. */
  readonly #end: number;
  readonly #firstKey: number;
  readonly #window: FileWindow;
  #isChecked = false;
  /** A caller often looks at an entry just before it reads it. */
  #lastEntry: PackEntry | undefined;
  #byOffset: ReverseIndex | undefined;

  constructor(path: string, hash: HashAlgorithm, resources: PackResources) {
    const indexPath = path.replace(/\.pack$/, ".idx");
    const indexFile = {
      size: statOrThrow(indexPath).size,
      read: (offset: number, length: number) => readAt(resources.open(indexPath), offset, length),
    };
    this.path = path;
    this.index = new PackIndex(indexFile, hash, `the pack index '${indexPath}'`);
    this.#hash = hash;
    this.#resources = resources;
    this.#window = new FileWindow(() => resources.open(path));
    this.#what = `the pack '${path}'`;
    this.size = statOrThrow(path).size;
    this.#end = Math.max(0, this.size - hash.byteLength);
    this.#firstKey = resources.reserveKeys(this.#end);
  }

  /** Whether this is a cruft pack: unreachable objects that `gc` keeps until they expire. */
  get isCruft(): boolean {
    return lstat(this.path.replace(/pack$/, "mtimes")) !== undefined;
  }

  /**
   * The whole object at `offset`, with any deltas applied, in memory from `allocate`. A caller that
   * passes one reads in bulk and seldom walks a chain twice, so only every eighth base is cached.
   */
  read(offset: number, allocate: Allocate = allocateFresh): RawObject {
    const { bases, deltaMemory, stepMemory } = this.#resources;
    const deltas: PackEntry[] = [];
    let object: RawObject | undefined;
    while (!(object = bases.get(this.#firstKey + offset))) {
      const entry = this.entry(offset);
      const baseOffset = this.baseOffset(entry);
      if (baseOffset === undefined) {
        const type = entry.header.type as ObjectType;
        if (deltas.length === 0) return { type, data: this.#inflate(entry, allocate) };
        object = { type, data: this.#inflate(entry, bases.allocate) };
        bases.keep(this.#firstKey + offset, object, "miss");
        break;
      }
      this.#enforceChainLimit(deltas.push(entry));
      offset = baseOffset;
    }
    for (let entry; (entry = deltas.pop());) {
      const isCached = allocate === allocateFresh || deltas.length % 8 === 1;
      const isLast = deltas.length === 0;
      const memory = isCached ? bases.allocate : isLast ? allocate : stepMemory[deltas.length % 2];
      const delta = this.#inflate(entry, deltaMemory);
      object = { type: object.type, data: applyDelta(object.data, delta, this.#what, memory) };
      const isKept = isCached &&
        bases.keep(this.#firstKey + entry.offset, object, isLast ? "asked" : "miss");
      if (isLast && !isKept) return object;
    }
    const data = allocate(object.data.length);
    data.set(object.data);
    return { type: object.type, data };
  }

  info(offset: number): ObjectInfo {
    const cachedAt = (offset: number) => this.#resources.bases.peek(this.#firstKey + offset);
    const cached = cachedAt(offset);
    if (cached) return { type: cached.type, size: cached.data.length };
    const first = this.entry(offset);
    let { type } = first.header;
    for (let entry = first, depth = 1; type === "offset-delta" || type === "ref-delta"; depth++) {
      this.#enforceChainLimit(depth);
      const base = this.baseOffset(entry)!;
      type = cachedAt(base)?.type ?? (entry = this.entry(base)).header.type;
    }
    const size = type === first.header.type
      ? first.header.size
      : deltaResultSize(this.#inflate(first, this.#resources.deltaMemory), this.#what);
    return { type, size };
  }

  /** The object at `offset` without holding it whole, or `undefined` when it is a delta. */
  stream(offset: number): ObjectStream | undefined {
    const { header: { type, size }, dataOffset } = this.entry(offset);
    if (type === "offset-delta" || type === "ref-delta") return undefined;
    const deflated = readChunks(this.path, dataOffset, this.entryEnd(offset));
    return { type, size, chunks: inflateChunks(deflated, this.#what) };
  }

  entry(offset: number): PackEntry {
    if (this.#lastEntry?.offset === offset) return this.#lastEntry;
    if (offset < PACK_HEADER_LENGTH) throw corrupt(this.#what, "an offset lies outside it");
    const reader = new ByteReader(this.bytes(offset, MAX_ENTRY_HEADER), this.#what);
    const header = readEntryHeader(reader, this.#hash);
    return this.#lastEntry = { header, offset, dataOffset: offset + reader.offset };
  }

  /** Where a delta's base starts; `undefined` for an entry that is no delta. */
  baseOffset({ header, offset }: PackEntry): number | undefined {
    if (header.type === "offset-delta") return offset - header.distance;
    if (header.type !== "ref-delta") return undefined;
    const base = this.index.find(header.base);
    if (!base) throw corrupt(this.#what, `it lacks the delta base ${header.base}`);
    return base.offset;
  }

  /** Where the entry at `offset` ends. */
  entryEnd(offset: number): number {
    return this.#reverseIndex().offsets[this.#rank(offset) + 1] ?? this.#end;
  }

  /** What the index says of each entry, in the order of the pack. */
  *indexEntries(): Generator<PackIndexEntry> {
    for (const position of this.#reverseIndex().positions) yield this.index.at(position);
  }

  /** What the index says of the entry at `offset`. */
  indexEntryAt(offset: number): PackIndexEntry {
    return this.index.at(this.#reverseIndex().positions[this.#rank(offset)]);
  }

  /** Up to `length` bytes as they are stored. They last only until the next read. */
  bytes(offset: number, length: number): Uint8Array {
    if (!this.#isChecked) this.#checkAgainstIndex();
    if (offset >= this.#end) throw corrupt(this.#what, "an offset lies outside it");
    return this.#window.read(offset, Math.min(length, this.#end - offset));
  }

  #inflate({ header: { size }, offset, dataOffset }: PackEntry, allocate?: Allocate): Uint8Array {
    enforceLimit("the size of an object that is read whole", size, LIMITS.objectInMemory);
    const upTo = (end: number) =>
      inflate(this.bytes(dataOffset, end - dataOffset), size, this.#what, allocate);
    // The exact end takes the reverse index, so it is looked up only when the bound falls short.
    const inflated = upTo(dataOffset + deflateBound(size)) ?? upTo(this.entryEnd(offset));
    if (!inflated) throw corrupt(this.#what, "an entry ends too early");
    return inflated.data;
  }

  #enforceChainLimit(depth: number): void {
    enforceLimit("the length of a delta chain", depth, LIMITS.deltaChain);
  }

  #checkAgainstIndex(): void {
    const read = (offset: number, length: number) =>
      readAt(this.#resources.open(this.path), offset, length);
    const fits = parsePackHeader(read(0, PACK_HEADER_LENGTH), this.#what) === this.index.count &&
      read(this.#end, this.#hash.byteLength).toHex() === this.index.packChecksum;
    if (!fits) throw corrupt(this.#what, "it does not match its index");
    this.#isChecked = true;
  }

  /** How many entries come before the one at `offset`. */
  #rank(offset: number): number {
    const { offsets } = this.#reverseIndex();
    const rank = rankOf(offsets, offset);
    if (offsets[rank] !== offset) throw corrupt(this.#what, "an offset is not an entry's");
    return rank;
  }

  #reverseIndex(): ReverseIndex {
    if (this.#byOffset) return this.#byOffset;
    const { sorted: offsets, positions } = sortWithPositions(this.index.offsets());
    return this.#byOffset = { offsets, positions };
  }
}
