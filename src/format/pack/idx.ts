/**
 * A pack's index (version 2) finds an object's entry by id:
 *
 *     FF "tOc" <version>
 *     fan-out         256 counts: how many ids start with a byte up to this one
 *     ids             sorted
 *     checksums       the CRC-32 of each entry as it stands in the pack
 *     offsets         4 bytes each; with the top bit set, a position in the next table
 *     large offsets   8 bytes each, for entries past 2 GiB
 *     <the pack's hash> <hash of all the above>
 *
 * @module
 */
import { ByteReader } from "../../base/byte_reader.ts";
import { ByteWriter, hexDigit } from "../../base/byte_writer.ts";
import { viewOf } from "../../base/bytes.ts";
import { corrupt, unsupported } from "../../base/error.ts";
import { lowerBound, sortWithPositions } from "../../base/sorted.ts";
import { compareText } from "../../base/text.ts";
import type { HashAlgorithm, Oid } from "../hash.ts";

export interface PackIndexEntry {
  oid: Oid;
  offset: number;
  crc: number;
}

const SIGNATURE = 0xff744f63;
const IDS_START = 8 + 256 * 4;
const LARGE = 2 ** 31;
/** After this many guesses a lookup is a binary search, since ids may be chosen to cluster. */
const MOST_GUESSES = 8;

/** The entries of a pack in any order, a field at a time. */
export interface PackIndexColumns {
  /** The raw ids, one after another. */
  ids: Uint8Array;
  offsets: { at(position: number): number | undefined };
  crcs: { at(position: number): number | undefined };
}

export function encodePackIndex(
  { ids, offsets, crcs }: PackIndexColumns,
  packChecksum: string,
  hash: HashAlgorithm,
): Uint8Array {
  const { byteLength } = hash;
  const order = orderById(ids, byteLength);
  const writer = new ByteWriter(IDS_START + (order.length + 2) * (byteLength + 8));
  writer.uint32(SIGNATURE).uint32(2);
  for (let byte = 0; byte < 256; byte++) {
    writer.uint32(lowerBound(order.length, (i) => ids[order[i] * byteLength] <= byte));
  }
  for (const i of order) writer.bytes(ids.subarray(i * byteLength, (i + 1) * byteLength));
  for (const i of order) writer.uint32(crcs.at(i)!);
  const large: number[] = [];
  for (const i of order) {
    const offset = offsets.at(i)!;
    writer.uint32(offset < LARGE ? offset : LARGE + large.push(offset) - 1);
  }
  for (const offset of large) writer.uint32(Math.floor(offset / 2 ** 32)).uint32(offset);
  writer.hex(packChecksum);
  return writer.hex(hash.createHasher().update(writer.finish()).digest("hex")).finish();
}

/** The positions of raw ids, sorted by id. Their first four bytes nearly always decide. */
function orderById(ids: Uint8Array, idLength: number): Uint32Array {
  const view = viewOf(ids);
  const keys = new Float64Array(ids.length / idLength);
  for (let i = 0; i < keys.length; i++) keys[i] = view.getUint32(i * idLength);
  const { sorted, positions } = sortWithPositions(keys);
  const hexAt = (i: number) => ids.subarray(i * idLength, (i + 1) * idLength).toHex();
  for (let start = 0, end = 1; end <= sorted.length; end++) {
    if (sorted[end] === sorted[start]) continue;
    if (end - start > 1) {
      positions.subarray(start, end).sort((a, b) => compareText(hexAt(a), hexAt(b)));
    }
    start = end;
  }
  return positions;
}

/** The part of the index for the ids that share a first byte. */
interface Bucket {
  count: number;
  ids: Uint8Array;
  crcs: DataView;
  offsets: DataView;
}

/** Reads an index a 256th at a time, as lookups need it. */
export class PackIndex {
  readonly count: number;
  readonly #read: (offset: number, length: number) => Uint8Array;
  readonly #size: number;
  readonly #idLength: number;
  readonly #what: string;
  /** For each first byte, the position of its first id; and then the count. */
  readonly #starts = [0];
  readonly #buckets: (Bucket | undefined)[] = new Array(256);

  constructor(
    file: { size: number; read(offset: number, length: number): Uint8Array },
    hash: HashAlgorithm,
    what: string,
  ) {
    this.#read = file.read;
    this.#size = file.size;
    this.#idLength = hash.byteLength;
    this.#what = what;
    const reader = new ByteReader(file.read(0, IDS_START), what);
    if (reader.uint32() !== SIGNATURE || reader.uint32() !== 2) {
      throw unsupported(`the format of ${what}`, "Rebuild it as version 2 with 'git index-pack'.");
    }
    for (let byte = 0; byte < 256; byte++) {
      this.#starts.push(reader.uint32());
      if (this.#starts[byte + 1] < this.#starts[byte]) reader.fail("its fan-out is out of order");
    }
    this.count = this.#starts[256];
    if (file.size < this.#largeOffsetsStart + 2 * hash.byteLength) reader.fail("it ends too early");
  }

  /** The hash at the end of the pack that this index was made for. */
  get packChecksum(): string {
    return this.#read(this.#size - 2 * this.#idLength, this.#idLength).toHex();
  }

  /** Of an object that the pack holds twice, the first copy: a later one may be a delta on itself. */
  find(oid: Oid): PackIndexEntry | undefined {
    const bucket = this.#bucket(byteAt(oid, 0));
    const { count, ids } = bucket;
    // Ids are spread evenly, so their next two bytes tell about how far apart two of them stand.
    const key = byteAt(oid, 1) << 8 | byteAt(oid, 2);
    let guess = key * count / 0x10000 | 0;
    for (let low = 0, high = count, step = 0; low < high; step++) {
      const at = step < MOST_GUESSES
        ? Math.max(low, Math.min(guess, high - 1))
        : (low + high) >>> 1;
      const distance = key - (ids[at * this.#idLength + 1] << 8 | ids[at * this.#idLength + 2]);
      const order = distance === 0 ? this.#compare(bucket, at, oid) : -distance;
      const isFirstCopy = order === 0 && (at === low || this.#compare(bucket, at - 1, oid) !== 0);
      if (isFirstCopy) return this.#entry(bucket, at, oid);
      if (order < 0) low = at + 1;
      else high = at;
      guess = at + (distance * count / 0x10000 | 0);
    }
  }

  /** The ids that start with `prefix`, which has at least two digits. */
  *withPrefix(prefix: string): Generator<Oid> {
    const bucket = this.#bucket(byteAt(prefix, 0));
    const first = lowerBound(bucket.count, (i) => this.#compare(bucket, i, prefix) < 0);
    for (let position = first; position < bucket.count; position++) {
      if (this.#compare(bucket, position, prefix) !== 0) return;
      yield this.#oid(bucket, position);
    }
  }

  /** Every entry, in the order of the ids. */
  *[Symbol.iterator](): Generator<PackIndexEntry> {
    for (let byte = 0; byte < 256; byte++) {
      const bucket = this.#bucket(byte);
      for (let position = 0; position < bucket.count; position++) {
        yield this.#entry(bucket, position, this.#oid(bucket, position));
      }
    }
  }

  /** The offset of every entry, in the order of the ids. */
  offsets(): Float64Array {
    const table = viewOf(this.#read(this.#offsetsStart, this.count * 4));
    const offsets = new Float64Array(this.count);
    for (let i = 0; i < offsets.length; i++) offsets[i] = this.#fullOffset(table.getUint32(i * 4));
    return offsets;
  }

  /** The entry at a position in the order of the ids. */
  at(position: number): PackIndexEntry {
    const byte = lowerBound(256, (byte) => this.#starts[byte + 1] <= position);
    const [bucket, within] = [this.#bucket(byte), position - this.#starts[byte]];
    return this.#entry(bucket, within, this.#oid(bucket, within));
  }

  get #offsetsStart(): number {
    return IDS_START + this.count * (this.#idLength + 4);
  }

  get #largeOffsetsStart(): number {
    return this.#offsetsStart + this.count * 4;
  }

  #bucket(byte: number): Bucket {
    const known = this.#buckets[byte];
    if (known) return known;
    const first = this.#starts[byte];
    const count = this.#starts[byte + 1] - first;
    const rows = (table: number, width: number) => this.#read(table + first * width, count * width);
    return this.#buckets[byte] = {
      count,
      ids: rows(IDS_START, this.#idLength),
      crcs: viewOf(rows(IDS_START + this.count * this.#idLength, 4)),
      offsets: viewOf(rows(this.#offsetsStart, 4)),
    };
  }

  /** Compares digit by digit, so that neither side is converted and `hex` may be a prefix. */
  #compare({ ids }: Bucket, position: number, hex: string): number {
    const start = position * this.#idLength;
    for (let i = 2; i < hex.length; i++) {
      const byte = ids[start + (i >> 1)];
      const difference = (i & 1 ? byte & 15 : byte >> 4) - hexDigit(hex.charCodeAt(i));
      if (difference !== 0) return difference;
    }
    return 0;
  }

  #oid({ ids }: Bucket, position: number): Oid {
    return ids.subarray(position * this.#idLength, (position + 1) * this.#idLength).toHex();
  }

  #entry({ crcs, offsets }: Bucket, position: number, oid: Oid): PackIndexEntry {
    const offset = this.#fullOffset(offsets.getUint32(position * 4));
    return { oid, offset, crc: crcs.getUint32(position * 4) };
  }

  #fullOffset(stored: number): number {
    if (stored < LARGE) return stored;
    const at = this.#largeOffsetsStart + (stored - LARGE) * 8;
    if (at + 8 > this.#size - 2 * this.#idLength) throw corrupt(this.#what, "an offset is missing");
    return Number(viewOf(this.#read(at, 8)).getBigUint64(0));
  }
}

function byteAt(hex: string, position: number): number {
  return hexDigit(hex.charCodeAt(2 * position)) << 4 | hexDigit(hex.charCodeAt(2 * position + 1));
}
