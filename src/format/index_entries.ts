/**
 * The entries of the index, whose layout `index_file.ts` describes. Nearly every command reads them
 * all, so paths and ids are converted in one call each, for all entries together.
 *
 * @module
 */
import type { ByteReader } from "../base/byte_reader.ts";
import { ByteWriter } from "../base/byte_writer.ts";
import { viewOf } from "../base/bytes.ts";
import { enforceLimit } from "../base/limits.ts";
import { decodeText, encodeText } from "../base/text.ts";
import type { HashAlgorithm } from "./hash.ts";
import type { IndexEntry, Stage } from "./index_file.ts";
import { modeFromBits } from "./tree.ts";
import { readVarint, writeVarint } from "./varint.ts";

const STAT_BYTES = 40;
const ASSUME_VALID = 0x8000;
const EXTENDED = 0x4000;
const PATH_LENGTH = 0x0fff;
const SKIP_WORKTREE = 0x4000;
const INTENT_TO_ADD = 0x2000;

/** Bytes of all paths together. In version 4 a small file can spell out very many. */
const MAX_PATH_BYTES = 500 * 1024 * 1024;

/** `reader` stands at the first entry in `bytes`, and is left after the last. */
export function readEntries(
  reader: ByteReader,
  bytes: Uint8Array,
  { count, version, hash }: { count: number; version: number; hash: HashAlgorithm },
): IndexEntry[] {
  const flagsAt = STAT_BYTES + hash.byteLength;
  if (count * flagsAt > reader.remaining) reader.fail("it ends too early");
  const starts = new Uint32Array(count);
  const oidBytes = new Uint8Array(count * hash.byteLength);
  const pathBytes = new ByteWriter(reader.remaining);
  let lastPathStart = 0;
  for (let i = 0; i < count; i++) {
    const start = starts[i] = reader.skip(flagsAt);
    copy(bytes, start + STAT_BYTES, oidBytes, i * hash.byteLength, hash.byteLength);
    const moreFlags = reader.uint16() & EXTENDED ? reader.uint16() : 0;
    if (moreFlags & ~(SKIP_WORKTREE | INTENT_TO_ADD)) reader.fail("an entry has unknown flags");

    const pathStart = pathBytes.length;
    if (version === 4) repeatSharedStart(reader, pathBytes, lastPathStart);
    lastPathStart = pathStart;
    for (let byte = -1; byte !== 0;) pathBytes.byte(byte = reader.byte());
    if (version !== 4) reader.skip((start - reader.offset) & 7);
  }
  enforceLimit("the size of the index's paths", pathBytes.length, MAX_PATH_BYTES);

  const view = viewOf(bytes);
  const oids = oidBytes.toHex();
  const paths = decodeText(pathBytes.finish()).split("\0", count);
  return paths.map((path, i) => {
    const oid = oids.slice(i * hash.hexLength, (i + 1) * hash.hexLength);
    return toEntry(view, starts[i], starts[i] + flagsAt, path, oid);
  });
}

/** Version 4: appends as much of the last path in `paths` as the next one shares. */
function repeatSharedStart(reader: ByteReader, paths: ByteWriter, lastStart: number): void {
  const end = Math.max(lastStart, paths.length - 1) - readVarint(reader);
  if (end < lastStart) reader.fail("a path is malformed");
  enforceLimit("the size of the index's paths", paths.length, MAX_PATH_BYTES);
  paths.bytes(paths.finish().subarray(lastStart, end));
}

function toEntry(
  view: DataView,
  at: number,
  flagsAt: number,
  path: string,
  oid: string,
): IndexEntry {
  const flags = view.getUint16(flagsAt);
  const moreFlags = flags & EXTENDED ? view.getUint16(flagsAt + 2) : 0;
  return {
    path,
    mode: modeFromBits(view.getUint32(at + 24)),
    oid,
    stage: (flags >> 12 & 3) as Stage,
    stat: {
      ctime: view.getUint32(at),
      ctimeNanos: view.getUint32(at + 4),
      mtime: view.getUint32(at + 8),
      mtimeNanos: view.getUint32(at + 12),
      dev: view.getUint32(at + 16),
      ino: view.getUint32(at + 20),
      uid: view.getUint32(at + 28),
      gid: view.getUint32(at + 32),
      size: view.getUint32(at + 36),
    },
    intentToAdd: (moreFlags & INTENT_TO_ADD) !== 0,
    skipWorktree: (moreFlags & SKIP_WORKTREE) !== 0,
    assumeValid: (flags & ASSUME_VALID) !== 0,
  };
}

export function writeEntries(
  writer: ByteWriter,
  entries: readonly IndexEntry[],
  { version, hash }: { version: number; hash: HashAlgorithm },
): void {
  const oids = Uint8Array.fromHex(entries.map(({ oid }) => oid).join(""));
  const paths = encodeText(`${entries.map(({ path }) => path).join("\0")}\0`);
  const flagsAt = STAT_BYTES + hash.byteLength;
  // Room for both kinds of flags, and for the padding or version 4's number.
  const bytes = new Uint8Array(entries.length * (flagsAt + 12) + paths.length);
  const view = viewOf(bytes);
  const cut = new ByteWriter();
  let at = 0, from = 0, lastFrom = 0, lastLength = 0;
  for (let i = 0; i < entries.length; i++) {
    const start = at;
    let length = 0;
    while (paths[from + length] !== 0) length++;
    writeStat(view, start, entries[i]);
    copy(oids, i * hash.byteLength, bytes, start + STAT_BYTES, hash.byteLength);
    at = writeFlags(view, start + flagsAt, entries[i], length);

    let shared = 0;
    if (version === 4) {
      const most = Math.min(length, lastLength);
      while (shared < most && paths[from + shared] === paths[lastFrom + shared]) shared++;
      cut.length = 0;
      writeVarint(cut, lastLength - shared);
      at = copy(cut.finish(), 0, bytes, at, cut.length);
    }
    at = copy(paths, from + shared, bytes, at, length - shared + 1);
    if (version !== 4) at += (start - at) & 7;
    lastFrom = from;
    lastLength = length;
    from += length + 1;
  }
  writer.bytes(bytes.subarray(0, at));
}

function writeStat(view: DataView, at: number, { stat, mode }: IndexEntry): void {
  view.setUint32(at, stat.ctime);
  view.setUint32(at + 4, stat.ctimeNanos);
  view.setUint32(at + 8, stat.mtime);
  view.setUint32(at + 12, stat.mtimeNanos);
  view.setUint32(at + 16, stat.dev);
  view.setUint32(at + 20, stat.ino);
  view.setUint32(at + 24, parseInt(mode, 8));
  view.setUint32(at + 28, stat.uid);
  view.setUint32(at + 32, stat.gid);
  view.setUint32(at + 36, stat.size);
}

/** Returns where the flags end. */
function writeFlags(view: DataView, at: number, entry: IndexEntry, pathLength: number): number {
  const more = (entry.skipWorktree ? SKIP_WORKTREE : 0) | (entry.intentToAdd ? INTENT_TO_ADD : 0);
  const flags = (entry.assumeValid ? ASSUME_VALID : 0) | (more ? EXTENDED : 0) | entry.stage << 12;
  view.setUint16(at, flags | Math.min(pathLength, PATH_LENGTH));
  if (more) view.setUint16(at + 2, more);
  return at + (more ? 4 : 2);
}

/** For a few bytes a loop beats `set`, which needs a view to be made. Returns where they end. */
function copy(
  source: Uint8Array,
  from: number,
  target: Uint8Array,
  to: number,
  count: number,
): number {
  for (let i = 0; i < count; i++) target[to + i] = source[from + i];
  return to + count;
}
