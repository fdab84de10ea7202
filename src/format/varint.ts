/**
 * The variable-length number of delta offsets and index v4: 7 bits a byte, highest first, with the
 * top bit meaning "more". Each further byte also adds one, so that no value has two spellings.
 *
 * @module
 */
import type { ByteReader } from "../base/byte_reader.ts";
import type { ByteWriter } from "../base/byte_writer.ts";

export function readVarint(reader: ByteReader): number {
  let byte = reader.byte();
  let value = byte & 0x7f;
  while (byte & 0x80) {
    byte = reader.byte();
    value = (value + 1) * 128 + (byte & 0x7f);
    if (!Number.isSafeInteger(value)) reader.fail("a number is too large");
  }
  return value;
}

export function writeVarint(writer: ByteWriter, value: number): void {
  const bytes = [value % 128];
  while ((value = Math.floor(value / 128)) > 0) bytes.unshift(0x80 | --value % 128);
  for (const byte of bytes) writer.byte(byte);
}
