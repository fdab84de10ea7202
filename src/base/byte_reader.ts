import { corrupt } from "./error.ts";
import { decodeText } from "./text.ts";

/** Reads bytes front to back. Running past the end is a coded error, never a wrong value. */
export class ByteReader {
  readonly #bytes: Uint8Array;
  readonly #what: string;
  offset = 0;

  /** `what` names the data in errors, as in "the index". */
  constructor(bytes: Uint8Array, what: string) {
    this.#bytes = bytes;
    this.#what = what;
  }

  get remaining(): number {
    return this.#bytes.length - this.offset;
  }

  byte(): number {
    return this.#bytes[this.skip(1)];
  }

  uint16(): number {
    const at = this.skip(2);
    return this.#bytes[at] << 8 | this.#bytes[at + 1];
  }

  uint32(): number {
    const at = this.skip(4);
    const bytes = this.#bytes;
    return (bytes[at] << 24 | bytes[at + 1] << 16 | bytes[at + 2] << 8 | bytes[at + 3]) >>> 0;
  }

  bytes(count: number): Uint8Array {
    return this.#bytes.subarray(this.skip(count), this.offset);
  }

  hex(count: number): string {
    return this.bytes(count).toHex();
  }

  /** The bytes before the next `terminator`, which is consumed too. */
  bytesUntil(terminator: number): Uint8Array {
    const end = this.#bytes.indexOf(terminator, this.offset);
    if (end < 0) this.fail("it ends too early");
    const bytes = this.#bytes.subarray(this.offset, end);
    this.offset = end + 1;
    return bytes;
  }

  textUntil(terminator: number): string {
    return decodeText(this.bytesUntil(terminator));
  }

  /** Moves past `count` bytes and returns where they start. */
  skip(count: number): number {
    if (count > this.remaining) this.fail("it ends too early");
    this.offset += count;
    return this.offset - count;
  }

  fail(problem: string): never {
    throw corrupt(this.#what, problem);
  }
}
