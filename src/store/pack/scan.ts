/**
 * Reads a pack as it arrives. Nothing says where an entry ends, so each is inflated to find the
 * next, and an entry that is no delta is hashed on the way.
 *
 * @module
 */
import { ByteReader } from "../../base/byte_reader.ts";
import type { Chunks } from "../../base/bytes.ts";
import { corrupt } from "../../base/error.ts";
import { enforceLimit, LARGE_BLOB, LIMITS } from "../../base/limits.ts";
import { type Allocate, scratchMemory } from "../../base/scratch.ts";
import type { HashAlgorithm, Hasher, Oid } from "../../format/hash.ts";
import { encodeObjectHeader, hashObjectSync } from "../../format/object/object.ts";
import {
  type EntryHeader,
  MAX_ENTRY_HEADER,
  PACK_HEADER_LENGTH,
  parsePackHeader,
  readEntryHeader,
} from "../../format/pack/pack.ts";
import { crc32, deflateBound, inflate, preloadZlib } from "../../format/zlib.ts";
import type { Context } from "../../system/context.ts";

export const RECEIVED_PACK = "the pack that was received";

export interface ScannedEntry {
  header: EntryHeader;
  offset: number;
  crc: number;
  /** The object's id. Absent for a delta. */
  oid?: Oid;
  /** The object or the delta, inflated. Absent for a large blob. It lasts only for the visit. */
  data?: Uint8Array;
}

export interface ScannedPack {
  checksum: string;
  /** Where the entries end and the checksum starts. */
  end: number;
}

const REFILL_BYTES = 256 * 1024;

/** The bytes that have arrived and are not yet dealt with. */
class Input {
  bytes: Uint8Array = new Uint8Array();
  /** Where `bytes` starts in the pack. */
  offset = 0;
  hasEnded = false;
  readonly #source: Iterator<Uint8Array> | AsyncIterator<Uint8Array>;
  readonly #hasher: Hasher;
  /** Ends with `bytes`. What comes before is hashed in one go, not entry by entry. */
  #unhashed = this.bytes;
  readonly #allocate = scratchMemory();

  constructor(chunks: Chunks, hash: HashAlgorithm) {
    this.#source = Symbol.asyncIterator in chunks
      ? chunks[Symbol.asyncIterator]()
      : chunks[Symbol.iterator]();
    this.#hasher = hash.createHasher();
  }

  lacks(length: number): boolean {
    return this.bytes.length < length && !this.hasEnded;
  }

  /** Waits until `length` bytes are here, or no more will come. */
  async fill(length: number): Promise<void> {
    const parts = [this.bytes];
    let have = this.bytes.length;
    while (have < length + REFILL_BYTES && !this.hasEnded) {
      const next = await this.#source.next();
      if (next.done) this.hasEnded = true;
      else have += parts[parts.push(next.value) - 1].length;
    }
    this.#hashTaken();
    this.#unhashed = this.bytes = this.#allocate(have);
    let at = 0;
    for (const part of parts) {
      this.bytes.set(part, at);
      at += part.length;
    }
  }

  take(length: number): Uint8Array {
    const taken = this.bytes.subarray(0, length);
    this.bytes = this.bytes.subarray(length);
    this.offset += length;
    return taken;
  }

  /** The hash of all that was taken. */
  checksum(): string {
    this.#hashTaken();
    return this.#hasher.digest("hex");
  }

  async close(): Promise<void> {
    await this.#source.return?.();
  }

  #hashTaken(): void {
    this.#hasher.update(this.#unhashed.subarray(0, this.#unhashed.length - this.bytes.length));
  }
}

/**
 * Calls `visit` with each entry, and then verifies the pack's checksum. A blob of more than
 * `largeBlob` bytes is only hashed, and not held.
 */
export async function scanPack(
  context: Context,
  hash: HashAlgorithm,
  chunks: Chunks,
  visit: (entry: ScannedEntry) => void,
  largeBlob: number = LARGE_BLOB,
): Promise<ScannedPack> {
  const input = new Input(chunks, hash);
  preloadZlib();
  try {
    await input.fill(PACK_HEADER_LENGTH);
    const total = parsePackHeader(input.take(PACK_HEADER_LENGTH), RECEIVED_PACK);
    const allocate = scratchMemory();
    let done = 0;
    const report = () =>
      context.progress({ phase: "Receiving objects", done, total, bytes: input.offset });
    const onLargePiece = () => {
      report();
      return context.checkpoint();
    };
    while (done < total) {
      visit(await scanEntry(input, hash, allocate, largeBlob, onLargePiece));
      if (++done % 64 === 0 || done === total) report();
      const turn = context.checkpoint();
      if (turn) await turn;
    }
    await input.fill(hash.byteLength + 1);
    if (input.bytes.length < hash.byteLength) throw corrupt(RECEIVED_PACK, "it ends too early");
    const checksum = input.checksum();
    if (input.bytes.toHex() !== checksum) throw corrupt(RECEIVED_PACK, "its checksum is wrong");
    return { checksum, end: input.offset };
  } finally {
    await input.close();
  }
}

async function scanEntry(
  input: Input,
  hash: HashAlgorithm,
  allocate: Allocate,
  largeBlob: number,
  onLargePiece: () => Promise<void> | void,
): Promise<ScannedEntry> {
  if (input.lacks(MAX_ENTRY_HEADER)) await input.fill(MAX_ENTRY_HEADER);
  const { offset } = input;
  const reader = new ByteReader(input.bytes, RECEIVED_PACK);
  const header = readEntryHeader(reader, hash);
  const { type, size } = header;
  if (type === "blob" && size > largeBlob) {
    const headerCrc = crc32(input.take(reader.offset));
    return { header, offset, ...await scanLargeBlob(input, hash, size, headerCrc, onLargePiece) };
  }
  enforceLimit("the size of an object that is read whole", size, LIMITS.objectInMemory);
  for (let length = reader.offset + deflateBound(size);; length *= 2) {
    if (input.lacks(length)) await input.fill(length);
    const deflated = input.bytes.subarray(reader.offset, length);
    const inflated = inflate(deflated, size, RECEIVED_PACK, allocate);
    if (inflated) {
      const { data, consumed } = inflated;
      const isDelta = type === "offset-delta" || type === "ref-delta";
      const oid = isDelta ? undefined : hashObjectSync(hash, type, data);
      return { header, offset, crc: crc32(input.take(reader.offset + consumed)), oid, data };
    }
    if (input.bytes.length < length) throw corrupt(RECEIVED_PACK, "it ends too early");
    enforceLimit("the size of a compressed entry", length, deflateBound(size) + LARGE_BLOB);
  }
}

async function scanLargeBlob(
  input: Input,
  hash: HashAlgorithm,
  size: number,
  crc: number,
  onPiece: () => Promise<void> | void,
): Promise<{ oid: Oid; crc: number }> {
  const hasher = hash.createHasher().update(encodeObjectHeader("blob", size));
  const inflater = process.getBuiltinModule("node:zlib").createInflate({ chunkSize: REFILL_BYTES });
  let length = 0;
  let onFed = (_error?: unknown) => {};
  inflater.on("error", (error) => onFed(error)).on("data", (piece: Uint8Array) => {
    hasher.update(piece);
    if ((length += piece.length) > size) inflater.destroy(new Error("too long"));
  });
  try {
    // The inflater takes all that it is fed until its data ends, and a checksum always follows.
    while (input.bytes.length === 0 || inflater.bytesWritten === 0) {
      await input.fill(1);
      if (input.bytes.length === 0) throw corrupt(RECEIVED_PACK, "it ends too early");
      const before = inflater.bytesWritten;
      const failure = await new Promise((resume) => inflater.write(input.bytes, onFed = resume));
      if (failure) throw corrupt(RECEIVED_PACK, "its compressed data is damaged");
      crc = crc32(input.take(inflater.bytesWritten - before), crc);
      await onPiece();
    }
    while (inflater.read() !== null);
  } finally {
    inflater.destroy();
  }
  if (length !== size) throw corrupt(RECEIVED_PACK, "an entry's size is not the declared one");
  return { oid: hasher.digest("hex"), crc };
}
