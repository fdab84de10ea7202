/** Turns the entries of index version 4 into those of versions 2 and 3, and back. */
import type { ByteReader } from "../../base/byte_reader.ts";
import { ByteWriter } from "../../base/byte_writer.ts";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import { paddedLength, type StoredEntries } from "./entries.ts";
import { readVarint, writeVarint } from "../varint.ts";

/** `reader` stands at the first of `count` entries in `compressed`, and is left after the last. */
export function expandPaths(
  reader: ByteReader,
  compressed: StoredEntries,
  count: number,
): Uint8Array {
  const writer = new ByteWriter(2 * reader.remaining);
  const path = new ByteWriter();
  for (; count > 0; count--) {
    const start = writer.length;
    // A small file can spell out very many long paths.
    enforceLimit("the size of the index", start, LIMITS.objectInMemory);
    writer.bytes(reader.bytes(compressed.pathStart(reader.offset) - reader.offset));
    if ((path.length -= readVarint(reader)) < 0) reader.fail("a path is malformed");
    writer.bytes(path.bytes(reader.bytesUntil(0)).finish());
    const end = start + paddedLength(writer.length - start);
    while (writer.length < end) writer.byte(0);
  }
  return writer.finish();
}

export function compressPaths(writer: ByteWriter, entries: StoredEntries): void {
  let last: Uint8Array = new Uint8Array();
  for (let start = 0; start < entries.bytes.length; start = entries.end(start)) {
    const path = entries.path(start);
    let shared = 0;
    while (shared < path.length && path[shared] === last[shared]) shared++;
    writer.bytes(entries.bytes.subarray(start, entries.pathStart(start)));
    writeVarint(writer, last.length - shared);
    writer.bytes(path.subarray(shared)).byte(0);
    last = path;
  }
}
