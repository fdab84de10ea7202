/** Entries that go from one pack into another as they are, without being inflated. */
import { collectBytes } from "../../base/bytes.ts";
import { corrupt } from "../../base/error.ts";
import { LARGE_BLOB } from "../../base/limits.ts";
import type { Oid } from "../../format/hash.ts";
import type { EntryHeader } from "../../format/pack/pack.ts";
import { crc32, deflate, deflateLarge } from "../../format/zlib.ts";
import type { PackedObject } from "../objects/object_store.ts";
import type { Objects } from "../objects/objects.ts";
import type { NewEntry } from "./writer.ts";

const PIECE_BYTES = 1024 * 1024;

export interface StoredEntry {
  packed: PackedObject;
  header: EntryHeader;
  dataOffset: number;
  /** The delta's base; `undefined` for an entry that is no delta. */
  base: Oid | undefined;
}

export function readStoredEntry(packed: PackedObject): StoredEntry {
  const { pack, offset } = packed;
  const { header, dataOffset } = pack.entry(offset);
  const base = header.type === "offset-delta"
    ? pack.indexEntryAt(offset - header.distance).oid
    : header.type === "ref-delta"
    ? header.base
    : undefined;
  return { packed, header, dataOffset, base };
}

/** The entry's deflated data. Its CRC is checked, so that damage is never passed on. */
export function* storedData(stored: StoredEntry): Generator<Uint8Array> {
  for (const piece of checkedPieces(stored)) yield piece.slice();
}

/** Only checks the entry's CRC. */
export function checkStoredData(stored: StoredEntry): void {
  for (const _ of checkedPieces(stored));
}

/** Each piece lasts until the pack is read again. */
function* checkedPieces({ packed, dataOffset }: StoredEntry): Generator<Uint8Array> {
  const { pack, offset, oid } = packed;
  const end = pack.entryEnd(offset);
  let crc = 0;
  for (let at = offset; at < end; at += PIECE_BYTES) {
    const piece = pack.bytes(at, Math.min(PIECE_BYTES, end - at));
    crc = crc32(piece, crc);
    if (at + PIECE_BYTES >= end && crc !== packed.crc) {
      throw corrupt(`the pack '${pack.path}'`, `the entry of ${oid} fails its checksum`);
    }
    yield piece.subarray(at === offset ? dataOffset - offset : 0);
  }
}

/** The object as an entry that is no delta: a copy of `stored` if that is one, else made anew. */
export async function wholeEntry(
  objects: Objects,
  oid: Oid,
  stored: StoredEntry | undefined,
): Promise<NewEntry> {
  if (stored && !stored.base) return { header: stored.header, data: storedData(stored) };
  const { type, size, chunks } = await objects.stream(oid);
  const data = size > LARGE_BLOB ? deflateLarge(chunks) : [deflate(await collectBytes(chunks))];
  return { header: { type, size }, data };
}
