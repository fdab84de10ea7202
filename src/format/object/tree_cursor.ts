/**
 * Reads a tree as bytes. Two versions of a directory share most of their entries, so a walk through
 * history that decodes only those that differ does a small part of the work.
 *
 * @module
 */
import { corrupt } from "../../base/error.ts";
import { decodeText } from "../../base/text.ts";
import type { HashAlgorithm, Oid } from "../hash.ts";

const SLASH = 0x2f;

/** Steps through the entries of a tree, whose layout is in `tree.ts`. */
export class TreeCursor {
  readonly data: Uint8Array;
  /** The entry's mode as it is stored. */
  modeBits = 0;
  /** Where the entry and its parts start, and where it ends. */
  start = 0;
  nameStart = 0;
  idStart = 0;
  end = 0;
  /** How many entries have been read, and the length of their names together. */
  count = 0;
  nameBytes = 0;
  readonly #idLength: number;
  readonly #what: string;

  constructor(data: Uint8Array, hash: HashAlgorithm, what: string) {
    this.data = data;
    this.#idLength = hash.byteLength;
    this.#what = what;
  }

  get isTree(): boolean {
    return (this.modeBits & 0o170000) === 0o040000;
  }

  get nameLength(): number {
    return this.idStart - 1 - this.nameStart;
  }

  get name(): string {
    return decodeText(this.data.subarray(this.nameStart, this.idStart - 1));
  }

  get oid(): Oid {
    return this.data.subarray(this.idStart, this.end).toHex();
  }

  /** Moves to the next entry, and returns whether there is one. */
  next(): boolean {
    const { data } = this;
    const { length } = data;
    let at = this.start = this.end;
    if (at === length) return false;
    let bits = 0;
    while (at < length && data[at] >= 0x30 && data[at] <= 0x37) bits = bits << 3 | data[at++] & 7;
    if (at === length) this.#fail("it ends too early");
    if (at === this.start || data[at] !== 0x20) this.#fail("an entry's mode is malformed");
    this.modeBits = bits;
    this.nameStart = ++at;
    while (at < length && data[at] !== 0) at++;
    if (at < length && at === this.nameStart) this.#fail("an entry has no name");
    this.idStart = at + 1;
    this.end = this.idStart + this.#idLength;
    if (this.end > length) this.#fail("it ends too early");
    this.count++;
    this.nameBytes += at - this.nameStart;
    return true;
  }

  /** Moves on to the entry with this name, and returns whether there is one. */
  seek(name: Uint8Array): boolean {
    const isAt = (byte: number, i: number) => this.data[this.nameStart + i] === byte;
    while (this.next()) if (this.nameLength === name.length && name.every(isAt)) return true;
    return false;
  }

  /** Whether the two cursors stand at entries with the same bytes. */
  isAtSameEntry(other: TreeCursor): boolean {
    const { data, start, end } = this;
    const shift = other.start - start;
    const otherData = other.data;
    if (other.end !== end + shift) return false;
    for (let at = end - 1; at >= start; at--) if (data[at] !== otherData[at + shift]) return false;
    return true;
  }

  /** Orders the entries at which the two cursors stand, as a tree sorts them. */
  compare(other: TreeCursor): number {
    for (let i = 0;; i++) {
      const byte = this.#sortByte(i);
      const order = byte - other.#sortByte(i);
      if (order !== 0 || byte === 0) return order;
    }
  }

  /** A byte of the name, which for a directory ends in a slash; 0 past the end. */
  #sortByte(i: number): number {
    if (i < this.nameLength) return this.data[this.nameStart + i];
    return i === this.nameLength && this.isTree ? SLASH : 0;
  }

  #fail(problem: string): never {
    throw corrupt(this.#what, problem);
  }
}
