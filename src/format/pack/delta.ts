/**
 * A delta builds an object out of another, its base:
 *
 *     <base size> <result size> <instruction>...
 *
 * Sizes take 7 bits a byte, lowest first. An instruction is one of
 *
 *     0nnnnnnn <n bytes>             insert these bytes
 *     1sssoooo <offset> <size>       copy from the base; each flag bit says that one byte of the
 *                                    offset or size follows, and a size of 0 means 65,536
 *
 * @module
 */
import { ByteReader } from "../../base/byte_reader.ts";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import { type Allocate, allocateFresh } from "../../base/scratch.ts";

function readSize(reader: ByteReader): number {
  let size = 0;
  for (let scale = 1; scale < 2 ** 53; scale *= 128) {
    const byte = reader.byte();
    size += (byte & 0x7f) * scale;
    if (byte < 0x80) return size;
  }
  return reader.fail("a delta's size is malformed");
}

export function deltaResultSize(delta: Uint8Array, what = "a delta"): number {
  const reader = new ByteReader(delta, what);
  readSize(reader);
  return readSize(reader);
}

export function applyDelta(
  base: Uint8Array,
  delta: Uint8Array,
  what = "a delta",
  allocate: Allocate = allocateFresh,
): Uint8Array {
  const reader = new ByteReader(delta, what);
  if (readSize(reader) !== base.length) reader.fail("a delta does not fit its base");
  const size = readSize(reader);
  enforceLimit(`the size that ${what} declares`, size, LIMITS.objectInMemory);
  const mostPerInstruction = Math.max(127, Math.min(base.length, 0xffffff));
  if (size > reader.remaining * mostPerInstruction) reader.fail("a delta's size is false");

  const result = allocate(size);
  let length = 0;
  while (reader.remaining > 0) {
    const instruction = reader.byte();
    if (instruction === 0) reader.fail("a delta holds an unknown instruction");
    const piece = instruction < 0x80
      ? reader.bytes(instruction)
      : copied(base, instruction, reader);
    if (length + piece.length > size) reader.fail("a delta writes more than it declares");
    result.set(piece, length);
    length += piece.length;
  }
  if (length < size) reader.fail("a delta writes less than it declares");
  return result;
}

function copied(base: Uint8Array, flags: number, reader: ByteReader): Uint8Array {
  const offset = readFlaggedBytes(flags & 0x0f, reader);
  const size = readFlaggedBytes(flags >> 4 & 0x07, reader) || 0x10000;
  if (offset + size > base.length) reader.fail("a delta copies from outside its base");
  return base.subarray(offset, offset + size);
}

function readFlaggedBytes(flags: number, reader: ByteReader): number {
  let value = 0;
  for (let scale = 1; flags > 0; flags >>= 1, scale *= 256) {
    if (flags & 1) value += reader.byte() * scale;
  }
  return value;
}
