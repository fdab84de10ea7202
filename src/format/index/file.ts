/**
 * The index lists what the next commit will hold, with the state that each file had on disk:
 *
 *     "DIRC" <version> <number of entries> <entry>... <extension>... <hash of all the above>
 *
 * An entry, sorted by path and then by stage, is
 *
 *     ctime s, ctime ns, mtime s, mtime ns, device, inode, mode, uid, gid, size    4 bytes each
 *     <raw object id>
 *     flags      2 bytes: assume-valid, extended, stage (2 bits), path length (12 bits)
 *     more       2 bytes, if extended (version 3 on): skip-worktree, intent-to-add
 *     <path>     then NULs up to a multiple of 8 bytes
 *
 * Version 4 drops the padding, and writes a path as how many bytes to cut from the end of the one
 * before it, what to add, and a NUL. An extension is `<4 letters> <size> <data>`; one that starts
 * with a capital may be dropped by a program that does not know it.
 *
 * This file reads and writes the whole. `entries.ts` has the type and the bytes of an entry,
 * `table.ts` decodes entries on demand, and `extensions.ts` has the cache tree and resolve-undo.
 *
 * @module
 */
import { ByteReader } from "../../base/byte_reader.ts";
import { ByteWriter } from "../../base/byte_writer.ts";
import { concatBytes } from "../../base/bytes.ts";
import { unsupported } from "../../base/error.ts";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import { decodeText } from "../../base/text.ts";
import type { HashAlgorithm } from "../hash.ts";
import { readVarint, writeVarint } from "../varint.ts";
import { paddedLength, StoredEntries } from "./entries.ts";
import { EntryTable } from "./table.ts";

export type { FileStat, IndexEntry, Stage } from "./entries.ts";

export interface IndexFile {
  version: 2 | 3 | 4;
  entries: EntryTable;
  /** The data of each extension, by its four letters. */
  extensions: Map<string, Uint8Array>;
}

const SIGNATURE = 0x44495243;
/** From this size on, the quicker hash earns the time that it takes to load. */
const LARGE_INDEX = 2 * 1024 * 1024;
/** More pieces than this are quicker to join than to hash and write one by one. */
const MOST_PIECES = 256;

/** `isRewritten` tells that the caller means to encode the index again, which hashes it once more. */
export async function parseIndexFile(
  bytes: Uint8Array,
  hash: HashAlgorithm,
  isRewritten = false,
): Promise<IndexFile> {
  const body = bytes.subarray(0, Math.max(0, bytes.length - hash.byteLength));
  const checksum = bytes.subarray(body.length).toHex();
  const reader: ByteReader = new ByteReader(body, "the index");
  if (reader.uint32() !== SIGNATURE) reader.fail("it does not start with 'DIRC'");
  const version = reader.uint32();
  if (version !== 2 && version !== 3 && version !== 4) {
    throw unsupported(`index version ${version}`);
  }

  // With `index.skipHash` git writes zeros. Web Crypto loads nothing, and hashes on another thread
  // while this one checks the entries, but it copies its input.
  const actual = checksum === hash.zeroOid
    ? checksum
    : isRewritten
    ? checksumOf([body], hash)
    : hash.digest(body);
  const count = reader.uint32();
  let stored = new StoredEntries(body, hash);
  if (version === 4) stored = new StoredEntries(expandPaths(reader, stored, count), hash);
  const { starts, end, isSorted, special } = stored.locate(
    version === 4 ? 0 : reader.offset,
    count,
  );
  if (version !== 4) reader.offset = end;
  const extensions = new Map<string, Uint8Array>();
  while (reader.remaining > 0) {
    extensions.set(decodeText(reader.bytes(4)), reader.bytes(reader.uint32()));
  }

  if (await actual !== checksum) reader.fail("its checksum is wrong");
  for (const name of extensions.keys()) refuseRequiredExtension(name);
  // Last, since a split index, whose entries have no names, deserves its own message.
  if (!isSorted) reader.fail("its entries are out of order");
  const entries = new EntryTable(starts, stored);
  entries.decodeAt(special);
  return { version, entries, extensions };
}

function checksumOf(parts: readonly Uint8Array[], hash: HashAlgorithm): string | Promise<string> {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  if (length < LARGE_INDEX) return hash.digest(concatBytes(parts));
  return parts.reduce((hasher, part) => hasher.update(part), hash.createHasher()).digest("hex");
}

function refuseRequiredExtension(name: string): void {
  if (/^[A-Z]/.test(name)) return;
  if (name === "link") {
    throw unsupported("a split index", "Join it with 'git update-index --no-split-index'.");
  }
  if (name === "sdir") {
    throw unsupported(
      "a sparse index",
      "Expand it with 'git sparse-checkout reapply --no-sparse-index'.",
    );
  }
  throw unsupported(`the index extension '${name}'`);
}

/**
 * Encodes the index, in pieces. Version 4 is kept; otherwise the entries decide between 2 and 3.
 */
export async function encodeIndexFile(
  index: IndexFile,
  hash: HashAlgorithm,
): Promise<Uint8Array[]> {
  const { entries, extensions } = index;
  const isExtended = entries.special().some((entry) => entry.skipWorktree || entry.intentToAdd);
  const version = index.version === 4 ? 4 : isExtended ? 3 : 2;
  const head = new ByteWriter().uint32(SIGNATURE).uint32(version).uint32(entries.length);
  let body = [...entries.encode(hash)];
  if (version === 4) {
    compressPaths(head, new StoredEntries(concatBytes(body), hash));
    body = [];
  } else if (body.length > MOST_PIECES) body = [concatBytes(body)];
  const tail = new ByteWriter();
  for (const [name, data] of extensions) tail.text(name).uint32(data.length).bytes(data);
  const pieces = [head.finish(), ...body, tail.finish()];
  return [...pieces, Uint8Array.fromHex(await checksumOf(pieces, hash))];
}

/**
 * Turns `count` entries of version 4 into the layout of versions 2 and 3. `reader` stands at the
 * first of them in `compressed`, and is left after the last.
 */
function expandPaths(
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

function compressPaths(writer: ByteWriter, entries: StoredEntries): void {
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
