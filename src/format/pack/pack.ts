/**
 * A pack holds many objects in one file, on disk and on the wire:
 *
 *     "PACK" <version: 4 bytes> <number of entries: 4 bytes> <entry>... <hash of all the above>
 *
 * An entry is a header and then deflated data, which is the object or a delta that builds it:
 *
 *     Mtttssss [Msssssss]...    type and inflated size, lowest bits first; M means "more"
 *     <varint>                  offset delta only: how far back its base starts
 *     <raw object id>           ref delta only: its base
 *
 * This file has the headers. `delta.ts` applies a delta and `delta_encoder.ts` makes one. `idx.ts`
 * and `mtimes.ts` are the files that stand beside a pack. Reading and writing packs on disk is the
 * job of `src/store/pack/`.
 *
 * @module
 */
import { ByteReader } from "../../base/byte_reader.ts";
import { ByteWriter } from "../../base/byte_writer.ts";
import type { HashAlgorithm, Oid } from "../hash.ts";
import type { ObjectType } from "../object/object.ts";
import { readVarint, writeVarint } from "../varint.ts";

export const PACK_HEADER_LENGTH = 12;
/** The most bytes that the header of a pack entry takes. */
export const MAX_ENTRY_HEADER = 64;
/** The longest chain of deltas that gitsnap makes. Longer ones are smaller, and slower to read. */
export const MAX_DELTA_DEPTH = 50;

export type EntryHeader =
  | { type: ObjectType; size: number }
  | { type: "offset-delta"; size: number; distance: number }
  | { type: "ref-delta"; size: number; base: Oid };

const SIGNATURE = 0x5041434b;
const TYPES = [null, "commit", "tree", "blob", "tag", null, "offset-delta", "ref-delta"] as const;

export function encodePackHeader(entryCount: number): Uint8Array {
  return new ByteWriter(PACK_HEADER_LENGTH).uint32(SIGNATURE).uint32(2).uint32(entryCount).finish();
}

/** Checks a pack's header, and returns its number of entries. */
export function parsePackHeader(bytes: Uint8Array, what: string): number {
  const reader = new ByteReader(bytes, what);
  if (reader.uint32() !== SIGNATURE) reader.fail("it does not start with 'PACK'");
  const version = reader.uint32();
  if (version !== 2 && version !== 3) reader.fail(`its version, ${version}, is unknown`);
  return reader.uint32();
}

export function encodeEntryHeader(header: EntryHeader): Uint8Array {
  return writeEntryHeader(new ByteWriter(MAX_ENTRY_HEADER), header).finish();
}

export function writeEntryHeader(writer: ByteWriter, header: EntryHeader): ByteWriter {
  let byte = TYPES.indexOf(header.type) << 4 | header.size % 16;
  for (let rest = Math.floor(header.size / 16); rest > 0; rest = Math.floor(rest / 128)) {
    writer.byte(0x80 | byte);
    byte = rest % 128;
  }
  writer.byte(byte);
  if (header.type === "offset-delta") writeVarint(writer, header.distance);
  if (header.type === "ref-delta") writer.hex(header.base);
  return writer;
}

/** Leaves `reader` at the entry's deflated data. */
export function readEntryHeader(reader: ByteReader, hash: HashAlgorithm): EntryHeader {
  let byte = reader.byte();
  const type = TYPES[byte >> 4 & 7] ?? reader.fail("an entry has an unknown type");
  let size = byte & 0x0f;
  for (let scale = 16; byte & 0x80; scale *= 128) {
    byte = reader.byte();
    size += (byte & 0x7f) * scale;
    if (!Number.isSafeInteger(size)) reader.fail("an entry's size is too large");
  }
  if (type === "offset-delta") return { type, size, distance: readVarint(reader) };
  if (type === "ref-delta") return { type, size, base: reader.hex(hash.byteLength) };
  return { type, size };
}
