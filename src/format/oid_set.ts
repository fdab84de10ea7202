/**
 * A set and a map for all the objects of a history. An id takes 30 to 60 bytes here, none of which
 * the garbage collector visits. As a string in a `Set` it takes 100, and the heap grows to several
 * times what it holds.
 *
 * @module
 */
import { hexDigit } from "../base/byte_writer.ts";
import { free } from "../base/bytes.ts";
import { Column } from "../base/column.ts";
import type { HashAlgorithm, Oid } from "./hash.ts";

/** The hash seed is random, so that nobody can craft a tree whose entries' ids collide. */
const SEED = Math.random() * 2 ** 32 | 0;

/** Numbers ids from 0 in the order in which they come, so that arrays can hold facts about them. */
export class OidSet implements Iterable<Oid>, Disposable {
  size = 0;
  readonly #idLength: number;
  /** The ids one after another. The one that is being looked up stands after the last. */
  #bytes: Uint8Array<ArrayBuffer>;
  /** The same memory, to hash and compare four bytes at a time. */
  #words: Int32Array;
  /** An open hash table, at most half full, of each id's number plus one. */
  #slots: Int32Array;

  /** The set grows past `capacity` as it must. */
  constructor(hash: HashAlgorithm, capacity = 63) {
    this.#idLength = hash.byteLength;
    this.#bytes = new Uint8Array((capacity + 1) * hash.byteLength);
    this.#slots = new Int32Array(2 ** (33 - Math.clz32(capacity)));
    this.#words = new Int32Array(this.#bytes.buffer);
  }

  /** All ids as raw bytes, in the order of their numbers. They last until the next `add`. */
  get raw(): Uint8Array {
    return this.#bytes.subarray(0, this.size * this.#idLength);
  }

  has(oid: Oid): boolean {
    return this.numberOf(oid) >= 0;
  }

  /** As `has`, for the raw id that starts at `start`. */
  hasRaw(bytes: Uint8Array, start: number): boolean {
    return this.#slots[this.#slotOfRaw(bytes, start)] > 0;
  }

  /** The id's number, or -1. */
  numberOf(oid: Oid): number {
    return this.#slots[this.#slotOfHex(oid)] - 1;
  }

  /** Adds an id unless it is there, and returns its number. */
  add(oid: Oid): number {
    return this.#fill(this.#slotOfHex(oid));
  }

  addRaw(bytes: Uint8Array, start: number): number {
    return this.#fill(this.#slotOfRaw(bytes, start));
  }

  at(number: number): Oid {
    return this.#bytes.subarray(number * this.#idLength, (number + 1) * this.#idLength).toHex();
  }

  *[Symbol.iterator](): Generator<Oid> {
    for (let number = 0; number < this.size; number++) yield this.at(number);
  }

  /** Frees the memory at once, which is optional. The set cannot be used afterwards. */
  [Symbol.dispose](): void {
    free(this.#bytes);
    free(this.#slots);
  }

  #slotOfHex(oid: Oid): number {
    const bytes = this.#bytes;
    for (let i = 0, to = this.size * this.#idLength; i < 2 * this.#idLength; i += 2) {
      bytes[to++] = hexDigit(oid.charCodeAt(i)) << 4 | hexDigit(oid.charCodeAt(i + 1));
    }
    return this.#slotOf(this.size);
  }

  #slotOfRaw(source: Uint8Array, start: number): number {
    const bytes = this.#bytes;
    const to = this.size * this.#idLength;
    for (let i = 0; i < this.#idLength; i++) bytes[to + i] = source[start + i];
    return this.#slotOf(this.size);
  }

  /** The slot that holds an id equal to the one at `number`, or else the free one for it. */
  #slotOf(number: number): number {
    const words = this.#words;
    const slots = this.#slots;
    const width = this.#idLength >> 2;
    const start = number * width;
    let hash = SEED;
    for (let i = 0; i < width; i++) {
      hash = Math.imul(hash ^ hash >>> 15 ^ words[start + i], 0x9e3779b1);
    }
    for (let slot = hash >>> Math.clz32(slots.length - 1);; slot = (slot + 1) & slots.length - 1) {
      if (slots[slot] === 0) return slot;
      const other = (slots[slot] - 1) * width;
      let same = 0;
      while (same < width && words[other + same] === words[start + same]) same++;
      if (same === width) return slot;
    }
  }

  #fill(slot: number): number {
    if (this.#slots[slot] > 0) return this.#slots[slot] - 1;
    this.#slots[slot] = ++this.size;
    if (this.size * this.#idLength === this.#bytes.length) this.#grow();
    return this.size - 1;
  }

  #grow(): void {
    // A transfer frees the old memory at once.
    const buffer = this.#bytes.buffer.transfer(2 * this.#bytes.length);
    this.#bytes = new Uint8Array(buffer);
    this.#words = new Int32Array(buffer);
    const slotCount = 2 * this.#slots.length;
    free(this.#slots);
    this.#slots = new Int32Array(slotCount);
    for (let number = 0; number < this.size; number++) {
      this.#slots[this.#slotOf(number)] = number + 1;
    }
  }
}

export class OidMap<Value> implements Iterable<[Oid, Value]> {
  readonly keys: OidSet;
  readonly #values = new Column<Value>();

  constructor(hash: HashAlgorithm) {
    this.keys = new OidSet(hash);
  }

  get size(): number {
    return this.keys.size;
  }

  has(oid: Oid): boolean {
    return this.keys.has(oid);
  }

  get(oid: Oid): Value | undefined {
    const number = this.keys.numberOf(oid);
    return number < 0 ? undefined : this.#values.at(number);
  }

  set(oid: Oid, value: Value): void {
    this.#values.set(this.keys.add(oid), value);
  }

  getOrInsert(oid: Oid, value: Value): Value {
    const number = this.keys.add(oid);
    if (number === this.#values.length) this.#values.push(value);
    return this.#values.at(number);
  }

  *[Symbol.iterator](): Generator<[Oid, Value]> {
    for (let number = 0; number < this.size; number++) {
      yield [this.keys.at(number), this.#values.at(number)];
    }
  }
}
