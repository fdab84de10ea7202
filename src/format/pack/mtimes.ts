/**
 * A cruft pack's `.mtimes` file says when each of its objects was last written:
 *
 *     "MTME" <version> <hash function: 1 or 2>
 *     <seconds since 1970: 4 bytes>...     in the order of the pack's index
 *     <the pack's hash> <hash of all the above>
 *
 * @module
 */
import { ByteReader } from "../../base/byte_reader.ts";
import { ByteWriter } from "../../base/byte_writer.ts";
import type { HashAlgorithm } from "../hash.ts";

const SIGNATURE = 0x4d544d45;

export function encodePackTimes(
  times: readonly number[],
  packChecksum: string,
  hash: HashAlgorithm,
): Uint8Array {
  const writer = new ByteWriter().uint32(SIGNATURE).uint32(1).uint32(hash.name === "sha1" ? 1 : 2);
  for (const time of times) writer.uint32(time);
  writer.hex(packChecksum);
  return writer.hex(hash.createHasher().update(writer.finish()).digest("hex")).finish();
}

export function parsePackTimes(bytes: Uint8Array, count: number, what: string): number[] {
  const reader = new ByteReader(bytes, what);
  if (reader.uint32() !== SIGNATURE || reader.uint32() !== 1) reader.fail("its header is unknown");
  reader.skip(4);
  return Array.from({ length: count }, () => reader.uint32());
}
