/**
 * Makes the deltas that `delta.ts` describes. The base is cut into blocks, which go into a hash
 * table. A rolling hash then slides over the target, and each block that it finds in the table is
 * grown in both directions into a copy. What lies between the copies is inserted.
 *
 * @module
 */
import { ByteWriter } from "../../base/byte_writer.ts";

const BLOCK = 16;
/** How many blocks with one hash are tried, so that repetitive data stays cheap. */
const MAX_CANDIDATES = 24;
/** A match of this length is taken without looking for a longer one. */
const LONG_MATCH = 4096;
const MAX_COPY = 0x10000;
const MAX_INSERT = 127;

/** In an edit up to this long, a search for copies would save next to nothing. */
const SHORT_EDIT = 160;

const FACTOR = 0x01000193;
/** What a byte has been multiplied by when it leaves the rolling hash. */
const LEAVING_FACTOR = Number(BigInt.asIntN(32, BigInt(FACTOR) ** BigInt(BLOCK)));
const SCRAMBLE = 0x9e3779b1 | 0;

/** An object, indexed once so that many others can be encoded against it. */
export class DeltaBase {
  readonly #data: Uint8Array;
  readonly #shift: number;
  /** For each slot its first block, and for each block the next in that slot. 0 ends a list. */
  readonly #first: Int32Array;
  readonly #next: Int32Array;
  #matchStart = 0;

  constructor(data: Uint8Array) {
    const blocks = Math.floor(data.length / BLOCK);
    this.#data = data;
    this.#shift = Math.clz32(blocks | 8) - 2;
    this.#first = new Int32Array(1 << 32 - this.#shift);
    this.#next = new Int32Array(blocks + 1);
    for (let block = blocks; block > 0; block--) {
      const slot = Math.imul(hashBlock(data, (block - 1) * BLOCK), SCRAMBLE) >>> this.#shift;
      this.#next[block] = this.#first[slot];
      this.#first[slot] = block;
    }
  }

  /** The delta that builds `target`, or `undefined` if it would take more than `limit` bytes. */
  encode(target: Uint8Array, limit: number): Uint8Array | undefined {
    const base = this.#data;
    const delta = new ByteWriter(64);
    writeSize(delta, base.length);
    writeSize(delta, target.length);
    let covered = 0;
    while (true) {
      const giveUpAt = covered + limit - delta.length + BLOCK;
      const end = Math.min(target.length - BLOCK, giveUpAt);
      let at = this.#findBlock(target, covered, end);
      if (at < 0) break;
      let length = this.#longestMatch(target, at);
      let from = this.#matchStart;
      for (; at > covered && from > 0 && base[from - 1] === target[at - 1]; length++) at--, from--;
      writeInserts(delta, target, covered, at);
      writeCopies(delta, from, length);
      covered = at + length;
    }
    if (delta.length + target.length - covered > limit) return undefined;
    writeInserts(delta, target, covered, target.length);
    return delta.length > limit ? undefined : delta.finish();
  }

  /** The first position from `at` to `last` where a block of the base stands, or -1. */
  #findBlock(target: Uint8Array, at: number, last: number): number {
    if (at > last) return -1;
    const [base, first, next, shift] = [this.#data, this.#first, this.#next, this.#shift];
    for (let hash = hashBlock(target, at);; at++) {
      let block = first[Math.imul(hash, SCRAMBLE) >>> shift];
      for (let tries = MAX_CANDIDATES; block !== 0 && tries > 0; block = next[block], tries--) {
        if (commonLength(base, (block - 1) * BLOCK, target, at, BLOCK) === BLOCK) return at;
      }
      if (at === last) return -1;
      hash = Math.imul(hash, FACTOR) + target[at + BLOCK] -
          Math.imul(target[at], LEAVING_FACTOR) | 0;
    }
  }

  /** The length of the best match for the target at `at`. Leaves its place in `#matchStart`. */
  #longestMatch(target: Uint8Array, at: number): number {
    let longest = 0;
    let block = this.#first[Math.imul(hashBlock(target, at), SCRAMBLE) >>> this.#shift];
    for (let tries = MAX_CANDIDATES; block !== 0 && tries > 0 && longest < LONG_MATCH; tries--) {
      const start = (block - 1) * BLOCK;
      const most = Math.min(this.#data.length - start, target.length - at);
      const length = commonLength(this.#data, start, target, at, most);
      if (length > longest) {
        longest = length;
        this.#matchStart = start;
      }
      block = this.#next[block];
    }
    return longest;
  }
}

/** As `DeltaBase.encode`, for a base that serves once. One short edit needs no index. */
export function encodeDelta(
  base: Uint8Array,
  target: Uint8Array,
  limit: number,
): Uint8Array | undefined {
  const shorter = Math.min(base.length, target.length);
  const head = commonLength(base, 0, target, 0, shorter);
  let tail = 0;
  while (
    head + tail < shorter && base[base.length - 1 - tail] === target[target.length - 1 - tail]
  ) tail++;
  if (target.length - head - tail > SHORT_EDIT) return new DeltaBase(base).encode(target, limit);
  const delta = new ByteWriter(64);
  writeSize(delta, base.length);
  writeSize(delta, target.length);
  writeCopies(delta, 0, head);
  writeInserts(delta, target, head, target.length - tail);
  writeCopies(delta, base.length - tail, tail);
  return delta.length > limit ? undefined : delta.finish();
}

/** Past this size a delta, which compresses less well, is no better than the object itself. */
export function worthwhileDeltaSize(objectSize: number): number {
  return Math.floor(objectSize / 2) - 20;
}

function hashBlock(data: Uint8Array, start: number): number {
  let hash = 0;
  for (let i = start; i < start + BLOCK; i++) hash = Math.imul(hash, FACTOR) + data[i] | 0;
  return hash;
}

function commonLength(a: Uint8Array, i: number, b: Uint8Array, j: number, most: number): number {
  let length = 0;
  while (length < most && a[i + length] === b[j + length]) length++;
  return length;
}

function writeSize(delta: ByteWriter, size: number): void {
  for (; size >= 0x80; size = Math.floor(size / 128)) delta.byte(0x80 | size % 128);
  delta.byte(size);
}

function writeInserts(delta: ByteWriter, target: Uint8Array, start: number, end: number): void {
  for (; start < end; start += MAX_INSERT) {
    const piece = target.subarray(start, Math.min(end, start + MAX_INSERT));
    delta.byte(piece.length).bytes(piece);
  }
}

function writeCopies(delta: ByteWriter, from: number, length: number): void {
  for (const end = from + length; from < end; from += MAX_COPY) {
    const size = Math.min(end - from, MAX_COPY);
    const fields = [from, from >>> 8, from >>> 16, from >>> 24, size, size >>> 8];
    delta.byte(fields.reduce((flags, field, i) => field & 0xff ? flags | 1 << i : flags, 0x80));
    for (const field of fields) if (field & 0xff) delta.byte(field);
  }
}
