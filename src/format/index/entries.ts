/** Index entries, and their bytes in the layout of versions 2 and 3 that `file.ts` describes. */
import { viewOf } from "../../base/bytes.ts";
import { corrupt } from "../../base/error.ts";
import { scratchMemory } from "../../base/scratch.ts";
import { decodeText, encodeText } from "../../base/text.ts";
import type { HashAlgorithm, Oid } from "../hash.ts";
import { type FileMode, Mode, modeFromBits } from "../object/tree.ts";

/** What `lstat` said of a file, each number cut to 32 bits. */
export interface FileStat {
  /** When the file's metadata last changed, in seconds. */
  ctime: number;
  /** The nanoseconds of `ctime`. */
  ctimeNanos: number;
  /** When its content last changed, in seconds. */
  mtime: number;
  /** The nanoseconds of `mtime`. */
  mtimeNanos: number;
  /** The device that it is on. */
  dev: number;
  /** Its inode. */
  ino: number;
  /** Its owner. */
  uid: number;
  /** Its group. */
  gid: number;
  /** Its size on disk, in bytes. */
  size: number;
}

/** 0 for a merged path; in a conflict, 1 is the base, 2 ours and 3 theirs. */
export type Stage = 0 | 1 | 2 | 3;

export interface IndexEntry {
  readonly path: string;
  readonly mode: FileMode;
  readonly oid: Oid;
  readonly stage: Stage;
  readonly stat: FileStat;
  /** `add -N`: the path is tracked, but its content is not yet staged. */
  readonly intentToAdd?: boolean;
  /** The file is deliberately absent from the worktree, or to be treated as if. */
  readonly skipWorktree?: boolean;
  /** `--assume-unchanged`: the user has promised not to change the file. */
  readonly assumeValid?: boolean;
}

/** The stat data and the mode, with which an entry starts. */
export const STAT_BYTES = 40;
const ASSUME_VALID = 0x8000;
const EXTENDED = 0x4000;
const STAGE = 0x3000;
const PATH_LENGTH = 0x0fff;
const SKIP_WORKTREE = 0x4000;
const INTENT_TO_ADD = 0x2000;

/** What one pass over the entries tells. */
interface EntryOffsets {
  starts: number[];
  end: number;
  isSorted: boolean;
  /** The positions of submodules, conflicts, and entries that are skip-worktree or intent-to-add. */
  special: number[];
}

/** Entries as they are stored. Each is named by the offset at which it starts. */
export class StoredEntries {
  readonly bytes: Uint8Array;
  readonly #view: DataView;
  readonly #oidLength: number;
  readonly #flagsAt: number;
  readonly #allocate = scratchMemory(256 * 1024);

  constructor(bytes: Uint8Array, hash: HashAlgorithm) {
    this.bytes = bytes;
    this.#view = viewOf(bytes);
    this.#oidLength = hash.byteLength;
    this.#flagsAt = STAT_BYTES + hash.byteLength;
  }

  /** Finds and checks `count` entries from `start` on. The other methods rely on this check. */
  locate(start: number, count: number): EntryOffsets {
    const { bytes } = this;
    // A false count cannot force a large allocation: every entry takes room.
    if (count * this.#flagsAt > bytes.length) fail("it ends too early");
    const found = { starts: new Array(count), special: [] as number[], isSorted: true };
    let lastPath = 0;
    let lastStage = 0;
    for (let i = 0; i < count; i++) {
      const path = this.pathStart(start);
      const pathEnd = this.#pathEnd(start);
      const stage = this.#flags(start) & STAGE;
      let at = path;
      if (i > 0) {
        for (; bytes[at] === bytes[lastPath] && bytes[at] !== 0; at++) lastPath++;
        if ((bytes[at] - bytes[lastPath] || stage - lastStage) <= 0) found.isSorted = false;
      }
      while (at < pathEnd && bytes[at] !== 0) at++;
      if (at !== pathEnd || bytes[at] !== 0) fail("a path is malformed");
      if (this.#extendedFlags(start) & ~(SKIP_WORKTREE | INTENT_TO_ADD)) {
        fail("an entry has unknown flags");
      }
      if (this.#isSpecial(start)) found.special.push(i);
      found.starts[i] = start;
      lastPath = path;
      lastStage = stage;
      start += paddedLength(pathEnd - start);
    }
    if (start > bytes.length) fail("it ends too early");
    return { ...found, end: start };
  }

  pathStart(start: number): number {
    if (start + this.#flagsAt + 4 > this.bytes.length) fail("it ends too early");
    return start + this.#flagsAt + (this.#flags(start) & EXTENDED ? 4 : 2);
  }

  path(start: number): Uint8Array {
    return this.bytes.subarray(this.pathStart(start), this.#pathEnd(start));
  }

  end(start: number): number {
    return start + paddedLength(this.#pathEnd(start) - start);
  }

  /** Orders a path, from its byte `skipped` on, against `text`, unless that takes more than ASCII. */
  compareAscii(start: number, text: string, skipped: number): number | undefined {
    const { bytes } = this;
    const from = this.pathStart(start) + skipped;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code === 0 || code > 0x7f) return undefined;
      if (bytes[from + i] !== code) return bytes[from + i] - code;
    }
    return bytes[from + text.length];
  }

  mtime(start: number): number {
    return this.#view.getUint32(start + 8);
  }

  /** Copies an entry's stat data and mode to `target`. */
  copyStat(start: number, target: DataView, to: number): void {
    for (let i = 0; i < STAT_BYTES; i += 4) target.setInt32(to + i, this.#view.getInt32(start + i));
  }

  /** The paths, each ended by NUL. They are decoded in one call, which is what makes many cheap. */
  decodePaths(starts: readonly number[]): string {
    let length = 0;
    for (const start of starts) length += this.#pathEnd(start) + 1 - this.pathStart(start);
    const { bytes } = this;
    const paths = this.#allocate(length);
    let to = 0;
    for (const start of starts) {
      for (let from = this.pathStart(start); (paths[to++] = bytes[from++]) !== 0;);
    }
    return decodeText(paths);
  }

  decode(starts: readonly number[]): IndexEntry[] {
    const length = this.#oidLength;
    const oidBytes = new Uint8Array(starts.length * length);
    starts.forEach((start, i) =>
      copy(this.bytes, start + STAT_BYTES, oidBytes, i * length, length)
    );
    const oids = oidBytes.toHex();
    return this.decodePaths(starts).split("\0", starts.length).map((path, i) => {
      const flags = this.#flags(starts[i]);
      const extendedFlags = this.#extendedFlags(starts[i]);
      return {
        path,
        mode: readMode(this.#view, starts[i]),
        oid: oids.slice(2 * i * length, 2 * (i + 1) * length),
        stage: (flags >> 12 & 3) as Stage,
        stat: readStat(this.#view, starts[i]),
        intentToAdd: (extendedFlags & INTENT_TO_ADD) !== 0,
        skipWorktree: (extendedFlags & SKIP_WORKTREE) !== 0,
        assumeValid: (flags & ASSUME_VALID) !== 0,
      };
    });
  }

  #flags(start: number): number {
    return this.#view.getUint16(start + this.#flagsAt);
  }

  #extendedFlags(start: number): number {
    return this.#flags(start) & EXTENDED ? this.#view.getUint16(start + this.#flagsAt + 2) : 0;
  }

  #pathEnd(start: number): number {
    const from = this.pathStart(start);
    const length = this.#flags(start) & PATH_LENGTH;
    const end = length < PATH_LENGTH ? from + length : this.bytes.indexOf(0, from);
    return end < 0 || end >= this.bytes.length ? fail("it ends too early") : end;
  }

  #isSpecial(start: number): boolean {
    return (this.#flags(start) & (STAGE | EXTENDED)) !== 0 ||
      readMode(this.#view, start) === Mode.gitlink;
  }
}

export function readMode(view: DataView, start: number): FileMode {
  return modeFromBits(view.getUint32(start + 24));
}

export function readStat(view: DataView, start: number): FileStat {
  return {
    ctime: view.getUint32(start),
    ctimeNanos: view.getUint32(start + 4),
    mtime: view.getUint32(start + 8),
    mtimeNanos: view.getUint32(start + 12),
    dev: view.getUint32(start + 16),
    ino: view.getUint32(start + 20),
    uid: view.getUint32(start + 28),
    gid: view.getUint32(start + 32),
    size: view.getUint32(start + 36),
  };
}

function fail(problem: string): never {
  throw corrupt("the index", problem);
}

/** An entry ends with one to eight NULs, which bring it to a multiple of eight bytes. */
export function paddedLength(length: number): number {
  return length + 8 - length % 8;
}

export function encodeEntries(entries: readonly IndexEntry[], hash: HashAlgorithm): Uint8Array {
  const oids = Uint8Array.fromHex(entries.map(({ oid }) => oid).join(""));
  const paths = encodeText(`${entries.map(({ path }) => path).join("\0")}\0`);
  const flagsAt = STAT_BYTES + hash.byteLength;
  // Room for both kinds of flags, and for the padding.
  const bytes = new Uint8Array(entries.length * (flagsAt + 12) + paths.length);
  const view = viewOf(bytes);
  let start = 0;
  let pathStart = 0;
  entries.forEach((entry, i) => {
    const length = paths.indexOf(0, pathStart) - pathStart;
    writeStat(view, start, entry);
    copy(oids, i * hash.byteLength, bytes, start + STAT_BYTES, hash.byteLength);
    const flagsEnd = writeFlags(view, start + flagsAt, entry, length);
    start += paddedLength(copy(paths, pathStart, bytes, flagsEnd, length) - start);
    pathStart += length + 1;
  });
  return bytes.subarray(0, start);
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

/**
 * Copies bytes and returns their end in `target`. For a few, a loop beats making a view for `set`.
 */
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
