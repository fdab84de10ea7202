import { viewOf } from "../../base/bytes.ts";
import { lowerBound } from "../../base/sorted.ts";
import { compareText } from "../../base/text.ts";
import type { HashAlgorithm } from "../hash.ts";
import { Mode } from "../object/tree.ts";
import { encodeEntries, type IndexEntry, STAT_BYTES, type StoredEntries } from "./entries.ts";

/** An entry, or its offset until it is decoded. The entries of `special()` are always decoded. */
type Row = IndexEntry | number;

export interface Range {
  start: number;
  end: number;
}

const PATHS_PER_BLOCK = 64;

/** Paths, each ended by NUL, in one string: a string for each would keep the collector busy. */
interface PathBlock {
  text: string;
  /** Where each row's path starts, and then the end. */
  starts: number[];
}

/**
 * The entries of an index, each decoded when it is first used. A command that touches one file
 * among 80,000 decodes a few dozen, and copies the others' bytes into the new index.
 */
export class EntryTable {
  readonly #rows: Row[];
  readonly #pathBlocks: PathBlock[] = [];
  readonly #stored: StoredEntries | undefined;
  #special: readonly IndexEntry[] | undefined;

  /** The table takes over `rows`, in which a number is an offset in `stored`. */
  constructor(rows: Row[], stored?: StoredEntries) {
    this.#rows = rows;
    this.#stored = stored;
  }

  get length(): number {
    return this.#rows.length;
  }

  at(position: number): IndexEntry | undefined {
    const row: Row | undefined = this.#rows[position];
    return typeof row === "number" ? this.#rows[position] = this.#stored!.decode([row])[0] : row;
  }

  /** Paths are decoded a block at a time, and without the rest of their entries. */
  pathAt(position: number): string {
    const row = this.#rows[position];
    if (typeof row !== "number") return row.path;
    const { text, starts } = this.#blockOf(position);
    const i = position % PATHS_PER_BLOCK;
    return text.slice(starts[i], starts[i + 1] - 1);
  }

  /** Orders the path at `position`, less its first `skipped` characters of ASCII, against `text`. */
  comparePath(position: number, text: string, skipped = 0): number {
    const row = this.#rows[position];
    const order = typeof row === "number"
      ? this.#stored!.compareAscii(row, text, skipped)
      : undefined;
    return order ?? compareText(this.pathAt(position).slice(skipped), text);
  }

  /** The paths at these positions, each ended by NUL. */
  joinedPaths(positions: readonly number[]): string {
    return this.#joinPaths(positions.map((position) => this.#rows[position]));
  }

  /** Where the paths that begin with `text` are. */
  rangeStartingWith(text: string): Range {
    const start = firstFrom(this, text);
    const length = lowerBound(this.length - start, (i) => this.pathAt(start + i).startsWith(text));
    return { start, end: start + length };
  }

  /** The stored stat data at these positions, end to end. Decoded entries get zeros instead. */
  undecodedStats(positions: readonly number[]): Uint8Array {
    const stats = new Uint8Array(positions.length * STAT_BYTES);
    const view = viewOf(stats);
    for (let i = 0; i < positions.length; i++) {
      const row = this.#rows[positions[i]];
      if (typeof row === "number") this.#stored!.copyStat(row, view, i * STAT_BYTES);
    }
    return stats;
  }

  slice(start = 0, end: number = this.length): IndexEntry[] {
    const positions: number[] = [];
    for (let i = start; i < end; i++) positions.push(i);
    return this.decodeAt(positions);
  }

  /** The entries that are submodules, in conflict, skip-worktree or intent-to-add. */
  special(): readonly IndexEntry[] {
    return this.#special ??= this.#rows.filter((row): row is IndexEntry =>
      typeof row !== "number" &&
      (row.stage !== 0 || !!row.skipWorktree || !!row.intentToAdd || row.mode === Mode.gitlink)
    );
  }

  modifiedSince(seconds: number): IndexEntry[] {
    const rows = this.#rows;
    const positions: number[] = [];
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      const mtime = typeof row === "number" ? this.#stored!.mtime(row) : row.stat.mtime;
      if (mtime >= seconds) positions.push(i);
    }
    return this.decodeAt(positions);
  }

  /** Many entries at once are quicker to decode than one by one. */
  decodeAt(positions: readonly number[]): IndexEntry[] {
    const rows = this.#rows;
    const pending = positions.filter((i) => typeof rows[i] === "number");
    if (pending.length > 0) {
      const decoded = this.#stored!.decode(pending.map((i) => rows[i] as number));
      pending.forEach((position, i) => rows[position] = decoded[i]);
    }
    return positions.map((i) => rows[i] as IndexEntry);
  }

  /** A new table with these ranges replaced. They are in order, and do not overlap. */
  with(
    edits: Iterable<Range & { entries: readonly IndexEntry[] }>,
  ): EntryTable {
    const parts: (readonly Row[])[] = [];
    let next = 0;
    for (const { start, end, entries } of edits) {
      if (next < start) parts.push(this.#rows.slice(next, start));
      parts.push(entries);
      next = end;
    }
    if (parts.length === 0) return this;
    parts.push(this.#rows.slice(next));
    // `concat` copies at the speed of memory, but takes only so many arguments.
    const rows = parts.length < 1000 ? ([] as Row[]).concat(...parts) : parts.flat();
    return new EntryTable(rows, this.#stored);
  }

  /** The entries' bytes, in pieces. Those that are still as they were stored are not copied. */
  *encode(hash: HashAlgorithm): Generator<Uint8Array> {
    const rows = this.#rows;
    const stored = this.#stored!;
    for (let next = 0; next < rows.length;) {
      const first = next;
      const row = rows[first];
      if (typeof row === "number") {
        let end = row;
        for (; rows[next] === end; next++) end = stored.end(end);
        yield stored.bytes.subarray(row, end);
      } else {
        while (typeof rows[next] === "object") next++;
        yield encodeEntries(this.slice(first, next), hash);
      }
    }
  }

  #blockOf(position: number): PathBlock {
    const block = Math.floor(position / PATHS_PER_BLOCK);
    return this.#pathBlocks[block] ??= this.#decodePaths(block);
  }

  #decodePaths(block: number): PathBlock {
    const rows = this.#rows.slice(block * PATHS_PER_BLOCK, (block + 1) * PATHS_PER_BLOCK);
    const text = this.#joinPaths(rows);
    const starts = [0];
    for (let i = 0; i < rows.length; i++) starts.push(text.indexOf("\0", starts[i]) + 1);
    return { text, starts };
  }

  /** Decodes each run of stored rows in one call. */
  #joinPaths(rows: readonly Row[]): string {
    const parts: string[] = [];
    for (let next = 0; next < rows.length;) {
      const first = next;
      const row = rows[next++];
      if (typeof row !== "number") parts.push(`${row.path}\0`);
      else {
        while (next < rows.length && typeof rows[next] === "number") next++;
        parts.push(this.#stored!.decodePaths(rows.slice(first, next) as number[]));
      }
    }
    return parts.join("");
  }
}

/**
 * The position of the first entry whose path does not sort before `path`. Where all paths in `range`
 * start with the same `skipped` characters of ASCII, `path` is what follows those.
 */
export function firstFrom(
  table: EntryTable,
  path: string,
  { start, end }: Range = { start: 0, end: table.length },
  skipped = 0,
): number {
  return start + lowerBound(end - start, (i) => table.comparePath(start + i, path, skipped) < 0);
}
