import type { ByteWriter } from "../base/byte_writer.ts";
import { lowerBound } from "../base/sorted.ts";
import { compareText } from "../base/text.ts";
import type { HashAlgorithm } from "./hash.ts";
import { encodeEntries, type StoredEntries } from "./index_entries.ts";
import type { IndexEntry } from "./index_file.ts";
import { Mode } from "./tree.ts";

/** An entry, or where its bytes are until someone asks for it. */
type Row = IndexEntry | number;

const PATHS_PER_BLOCK = 128;

/**
 * The entries of an index, each decoded when it is first used. A command that touches one file
 * among 80,000 decodes a few dozen, and copies the others' bytes into the new index.
 */
export class EntryTable {
  readonly #rows: Row[];
  readonly #pathBlocks: string[][] = [];
  readonly #stored: StoredEntries | undefined;

  /** It keeps `rows`. A number in them is an offset in `stored`. */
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
    const block = Math.floor(position / PATHS_PER_BLOCK);
    return (this.#pathBlocks[block] ??= this.#decodePaths(block))[position % PATHS_PER_BLOCK];
  }

  /** Where the paths that begin with `text` are. */
  rangeStartingWith(text: string): { start: number; end: number } {
    const start = firstFrom(this, text);
    const count = lowerBound(this.length - start, (i) => this.pathAt(start + i).startsWith(text));
    return { start, end: start + count };
  }

  /** What an entry says of its file, if it is not special and nobody has asked for it yet. */
  peek(position: number): Pick<IndexEntry, "mode" | "stat"> | undefined {
    const row = this.#rows[position];
    if (typeof row !== "number" || this.#stored!.isSpecial(row)) return undefined;
    return { mode: this.#stored!.mode(row), stat: this.#stored!.stat(row) };
  }

  slice(start = 0, end: number = this.length): IndexEntry[] {
    return this.#decode(start, end, () => true);
  }

  /** The entries that are submodules, in conflict, skip-worktree or intent-to-add. */
  special(): IndexEntry[] {
    return this.#decode(
      0,
      this.length,
      (row) =>
        typeof row === "number"
          ? this.#stored!.isSpecial(row)
          : row.stage !== 0 || !!row.skipWorktree || !!row.intentToAdd || row.mode === Mode.gitlink,
    );
  }

  modifiedSince(seconds: number): IndexEntry[] {
    const mtime = (row: Row) => typeof row === "number" ? this.#stored!.mtime(row) : row.stat.mtime;
    return this.#decode(0, this.length, (row) => mtime(row) >= seconds);
  }

  /** A new table with these ranges replaced. They are in order, and do not overlap. */
  with(
    edits: Iterable<{ start: number; end: number; entries: readonly IndexEntry[] }>,
  ): EntryTable {
    const rows: Row[] = [];
    let next = 0;
    for (const { start, end, entries } of edits) {
      while (next < start) rows.push(this.#rows[next++]);
      for (const entry of entries) rows.push(entry);
      next = end;
    }
    return new EntryTable(rows.concat(this.#rows.slice(next)), this.#stored);
  }

  write(writer: ByteWriter, hash: HashAlgorithm): void {
    const rows = this.#rows;
    const stored = this.#stored!;
    for (let next = 0; next < rows.length;) {
      const first = next;
      const row = rows[first];
      if (typeof row === "number") {
        let end = row;
        for (; rows[next] === end; next++) end = stored.end(end);
        writer.bytes(stored.bytes.subarray(row, end));
      } else {
        while (typeof rows[next] === "object") next++;
        writer.bytes(encodeEntries(this.slice(first, next), hash));
      }
    }
  }

  #decodePaths(block: number): string[] {
    const rows = this.#rows.slice(block * PATHS_PER_BLOCK, (block + 1) * PATHS_PER_BLOCK);
    const paths = this.#stored!.decodePaths(rows.filter((row) => typeof row === "number"));
    let next = 0;
    return rows.map((row) => typeof row === "number" ? paths[next++] : row.path);
  }

  #decode(start: number, end: number, isWanted: (row: Row) => boolean): IndexEntry[] {
    const rows = this.#rows;
    const wanted: number[] = [];
    for (let i = start; i < end; i++) if (isWanted(rows[i])) wanted.push(i);
    const pending = wanted.filter((i) => typeof rows[i] === "number");
    if (pending.length > 0) {
      const decoded = this.#stored!.decode(pending.map((i) => rows[i] as number));
      pending.forEach((position, i) => rows[position] = decoded[i]);
    }
    return wanted.map((i) => rows[i] as IndexEntry);
  }
}

/** The position of the first entry whose path does not sort before `path`. */
export function firstFrom(table: EntryTable, path: string): number {
  return lowerBound(table.length, (i) => compareText(table.pathAt(i), path) < 0);
}
