/**
 * What stands around deflated blocks (RFC 1950): two bytes before them, and after them the Adler-32
 * checksum of the content.
 */
import { ByteWriter } from "../../base/byte_writer.ts";

/** Deflate with a window of 32 KiB, and no dictionary. */
export const ZLIB_HEADER: readonly number[] = [0x78, 0x01];

/** The most bytes in a block that is stored as it is. */
const STORED_BLOCK = 0xffff;

const MODULUS = 65521;
/** This many bytes can be summed before a sum outgrows a small integer. */
const SUMMED_AT_ONCE = 2048;

export function adler32(bytes: Uint8Array, soFar = 1): number {
  let [low, high] = [soFar & 0xffff, soFar >>> 16];
  for (let at = 0; at < bytes.length;) {
    for (const end = Math.min(at + SUMMED_AT_ONCE, bytes.length); at < end; at++) {
      low = low + bytes[at] | 0;
      high = high + low | 0;
    }
    low %= MODULUS;
    high %= MODULUS;
  }
  return (high << 16 | low) >>> 0;
}

/** `bytes` as blocks that are stored as they are. None is marked as the last. */
export function storedBlocks(bytes: Uint8Array): Uint8Array {
  const out = new ByteWriter(bytes.length + 5 * Math.ceil(bytes.length / STORED_BLOCK));
  for (let at = 0; at < bytes.length; at += STORED_BLOCK) {
    const block = bytes.subarray(at, at + STORED_BLOCK);
    const { length } = block;
    out.byte(0).byte(length).byte(length >> 8).byte(~length).byte(~length >> 8).bytes(block);
  }
  return out.finish();
}

/** An empty last block, and the checksum. */
export function zlibTrailer(checksum: number): Uint8Array {
  return new ByteWriter(6).byte(3).byte(0).uint32(checksum).finish();
}
