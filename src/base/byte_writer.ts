import { encodeTextInto } from "./text.ts";

/** Up to this length, a loop is quicker than a call to the encoder. */
const SHORT_TEXT = 128;

/** Builds a byte sequence of unknown length. Numbers are big-endian, as in all Git formats. */
export class ByteWriter {
  #buffer: Uint8Array;
  length = 0;

  constructor(capacity = 256) {
    this.#buffer = new Uint8Array(capacity);
  }

  byte(value: number): this {
    this.#reserve(1);
    this.#buffer[this.length++] = value;
    return this;
  }

  uint16(value: number): this {
    return this.byte(value >>> 8).byte(value);
  }

  uint32(value: number): this {
    return this.uint16(value >>> 16).uint16(value);
  }

  bytes(bytes: Uint8Array): this {
    this.#reserve(bytes.length);
    this.#buffer.set(bytes, this.length);
    this.length += bytes.length;
    return this;
  }

  text(text: string): this {
    if (text.length > SHORT_TEXT) return this.#encode(text);
    this.#reserve(text.length);
    for (let i = 0; i < text.length; i++) {
      const unit = text.charCodeAt(i);
      if (unit >= 0x80) return this.#encode(text.slice(i));
      this.#buffer[this.length++] = unit;
    }
    return this;
  }

  /** Writes the bytes that lower-case `hex` spells. */
  hex(hex: string): this {
    for (let i = 0; i < hex.length; i += 2) {
      this.byte(hexDigit(hex.charCodeAt(i)) << 4 | hexDigit(hex.charCodeAt(i + 1)));
    }
    return this;
  }

  /** The memory that the next `count` bytes will go to. What is made there needs no copy. */
  room(count: number): Uint8Array {
    this.#reserve(count);
    return this.#buffer.subarray(this.length, this.length + count);
  }

  /** Everything written so far, without a copy. */
  finish(): Uint8Array {
    return this.#buffer.subarray(0, this.length);
  }

  #encode(text: string): this {
    this.#reserve(3 * text.length);
    this.length += encodeTextInto(text, this.#buffer.subarray(this.length));
    return this;
  }

  #reserve(count: number): void {
    if (this.length + count <= this.#buffer.length) return;
    const larger = new Uint8Array(Math.max(this.length + count, this.#buffer.length * 2));
    larger.set(this.finish());
    this.#buffer = larger;
  }
}

/** The value of a lower-case hexadecimal digit, given its character code. */
export function hexDigit(code: number): number {
  return code <= 0x39 ? code - 0x30 : code - 0x57;
}
