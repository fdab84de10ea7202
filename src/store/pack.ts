import { ByteReader } from "../base/byte_reader.ts";
import { corrupt } from "../base/error.ts";
import { enforceLimit, LIMITS } from "../base/limits.ts";
import { Lru } from "../base/lru.ts";
import { lowerBound } from "../base/sorted.ts";
import { applyDelta, deltaResultSize } from "../format/delta.ts";
import type { HashAlgorithm } from "../format/hash.ts";
import type { ObjectInfo, ObjectStream, ObjectType, RawObject } from "../format/object.ts";
import {
  type EntryHeader,
  MAX_ENTRY_HEADER,
  PACK_HEADER_LENGTH,
  parsePackHeader,
  readEntryHeader,
} from "../format/pack.ts";
import { PackIndex, type PackIndexEntry } from "../format/pack_index.ts";
import { deflateBound, inflate, inflateChunks } from "../format/zlib.ts";
import { lstat, readAt, readChunks } from "../system/files.ts";

const MAX_OPEN_FILES = 64;
const BASE_CACHE_BYTES = 96 * 1024 * 1024;
/** Neighbouring entries tend to be read together, so each read of a pack takes at least this. */
const WINDOW_BYTES = 16 * 1024;
/** While reading goes on from front to back, the window doubles up to this. */
const MAX_WINDOW_BYTES = 1024 * 1024;

/** What all the packs of a repository share, so that their number does not multiply the cost. */
export class PackResources {
  /** Objects that deltas were built on, by pack and offset. */
  readonly bases = new Lru<number, RawObject>(BASE_CACHE_BYTES, ({ data }) => data.length + 200);
  readonly #files = new Lru<string, Deno.FsFile>(MAX_OPEN_FILES, () => 1, (file) => file.close());
  #nextKey = 0;

  read(path: string, offset: number, length: number): Uint8Array {
    let file = this.#files.get(path);
    if (!file) this.#files.set(path, file = Deno.openSync(path));
    return readAt(file, offset, length);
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

/** One pack on disk, read by offset. */
export class Pack {
  /** The path of the `.pack` file. */
  readonly path: string;
  readonly index: PackIndex;
  /** The size of that file. */
  readonly size: number;
  readonly #hash: HashAlgorithm;
  readonly #resources: PackResources;
  readonly #what: string;
  /** Where the entries end and the trailing hash starts. */
  readonly #end: number;
  readonly #firstKey: number;
  #isChecked = false;
  #window: { offset: number; bytes: Uint8Array } = { offset: 0, bytes: new Uint8Array() };
  #byOffset: { offsets: Float64Array; positions: Uint32Array } | undefined;

  constructor(path: string, hash: HashAlgorithm, resources: PackResources) {
    const indexPath = path.replace(/\.pack$/, ".idx");
    const indexFile = {
      size: Deno.statSync(indexPath).size,
      read: (offset: number, length: number) => resources.read(indexPath, offset, length),
    };
    this.path = path;
    this.index = new PackIndex(indexFile, hash, `the pack index '${indexPath}'`);
    this.#hash = hash;
    this.#resources = resources;
    this.#what = `the pack '${path}'`;
    this.size = Deno.statSync(path).size;
    this.#end = Math.max(0, this.size - hash.byteLength);
    this.#firstKey = resources.reserveKeys(this.#end);
  }

  /** Whether it holds the objects that `gc` found unused, until they are old enough to go. */
  get isCruft(): boolean {
    return lstat(this.path.replace(/pack$/, "mtimes")) !== undefined;
  }

  /** The whole object at `offset`, with any deltas applied. */
  read(offset: number): RawObject {
    const { bases } = this.#resources;
    const deltas: PackEntry[] = [];
    let object: RawObject | undefined;
    while (!(object = bases.get(this.#firstKey + offset))) {
      const entry = this.entry(offset);
      const baseOffset = this.baseOffset(entry);
      if (baseOffset === undefined) {
        object = { type: entry.header.type as ObjectType, data: this.#inflate(entry) };
        if (deltas.length > 0) this.#remember(offset, object);
        break;
      }
      this.#enforceChainLimit(deltas.push(entry));
      offset = baseOffset;
    }
    for (const delta of deltas.reverse()) {
      object = {
        type: object.type,
        data: applyDelta(object.data, this.#inflate(delta), this.#what),
      };
      this.#remember(delta.offset, object);
    }
    return object;
  }

  info(offset: number): ObjectInfo {
    const first = this.entry(offset);
    let last = first;
    for (let base, depth = 1; (base = this.baseOffset(last)) !== undefined; depth++) {
      this.#enforceChainLimit(depth);
      last = this.entry(base);
    }
    const size = last === first
      ? first.header.size
      : deltaResultSize(this.#inflate(first), this.#what);
    return { type: last.header.type as ObjectType, size };
  }

  /** The object at `offset` without holding it whole, or `undefined` when it is a delta. */
  stream(offset: number): ObjectStream | undefined {
    const { header: { type, size }, dataOffset } = this.entry(offset);
    if (type === "offset-delta" || type === "ref-delta") return undefined;
    const deflated = readChunks(this.path, dataOffset, this.entryEnd(offset));
    return { type, size, chunks: inflateChunks(deflated, this.#what) };
  }

  entry(offset: number): PackEntry {
    if (offset < PACK_HEADER_LENGTH) throw corrupt(this.#what, "an offset lies outside it");
    const reader = new ByteReader(this.bytes(offset, MAX_ENTRY_HEADER), this.#what);
    const header = readEntryHeader(reader, this.#hash);
    return { header, offset, dataOffset: offset + reader.offset };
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
    const { offsets, positions } = this.#reverseIndex();
    const next = this.#rank(offset) + 1;
    return next < positions.length ? offsets[positions[next]] : this.#end;
  }

  /** What the index says of the entry at `offset`. */
  indexEntryAt(offset: number): PackIndexEntry {
    return this.index.at(this.#reverseIndex().positions[this.#rank(offset)]);
  }

  /** Up to `length` bytes as they are stored. */
  bytes(offset: number, length: number): Uint8Array {
    if (!this.#isChecked) this.#checkAgainstIndex();
    if (offset >= this.#end) throw corrupt(this.#what, "an offset lies outside it");
    length = Math.min(length, this.#end - offset);
    const { offset: first, bytes: held } = this.#window;
    if (offset < first || offset + length > first + held.length) this.#moveWindow(offset, length);
    const start = offset - this.#window.offset;
    return this.#window.bytes.subarray(start, start + length);
  }

  /** Reads ahead in the direction in which the reader seems to be going. */
  #moveWindow(offset: number, length: number): void {
    const step = offset - this.#window.offset;
    const { length: last } = this.#window.bytes;
    const goesOn = step >= 0 && step <= last;
    const goesBack = step < 0 && step > -WINDOW_BYTES;
    const start = goesBack ? Math.max(0, offset - WINDOW_BYTES) : offset;
    const ahead = Math.max(length, WINDOW_BYTES, goesOn ? Math.min(2 * last, MAX_WINDOW_BYTES) : 0);
    const bytes = this.#resources.read(this.path, start, offset - start + ahead);
    this.#window = { offset: start, bytes };
  }

  #inflate({ header: { size }, offset, dataOffset }: PackEntry): Uint8Array {
    enforceLimit("the size of an object that is read whole", size, LIMITS.objectInMemory);
    // The exact end takes the reverse index, so it is looked up only when the bound falls short.
    const inflated = inflate(this.bytes(dataOffset, deflateBound(size)), size, this.#what) ??
      inflate(this.bytes(dataOffset, this.entryEnd(offset) - dataOffset), size, this.#what);
    if (!inflated) throw corrupt(this.#what, "an entry ends too early");
    return inflated.data;
  }

  #remember(offset: number, object: RawObject): void {
    if (object.data.length > BASE_CACHE_BYTES / 4) return;
    this.#resources.bases.set(this.#firstKey + offset, object);
  }

  #enforceChainLimit(depth: number): void {
    enforceLimit("the length of a delta chain", depth, LIMITS.deltaChain);
  }

  #checkAgainstIndex(): void {
    const read = (offset: number, length: number) =>
      this.#resources.read(this.path, offset, length);
    const fits = parsePackHeader(read(0, PACK_HEADER_LENGTH), this.#what) === this.index.count &&
      read(this.#end, this.#hash.byteLength).toHex() === this.index.packChecksum;
    if (!fits) throw corrupt(this.#what, "it does not match its index");
    this.#isChecked = true;
  }

  /** How many entries come before the one at `offset`. */
  #rank(offset: number): number {
    const { offsets, positions } = this.#reverseIndex();
    const rank = lowerBound(positions.length, (i) => offsets[positions[i]] < offset);
    if (offsets[positions[rank]] !== offset) {
      throw corrupt(this.#what, "an offset is not an entry's");
    }
    return rank;
  }

  #reverseIndex(): { offsets: Float64Array; positions: Uint32Array } {
    if (this.#byOffset) return this.#byOffset;
    const offsets = this.index.offsets();
    const positions = new Uint32Array(offsets.length).map((_, i) => i);
    positions.sort((a, b) => offsets[a] - offsets[b]);
    return this.#byOffset = { offsets, positions };
  }
}
