import type { ByteWriter } from "../base/byte_writer.ts";
import { lowerBound } from "../base/sorted.ts";
import { compareText } from "../base/text.ts";
import type { HashAlgorithm } from "./hash.ts";
import { encodeEntries, type StoredEntries } from "./index_entries.ts";
import type { IndexEntry } from "./index_file.ts";

/** An entry, or where its bytes are until someone asks for it. */
type Row = IndexEntry | number;

/** A sorted list of entries that can be searched without decoding it. An array is one too. */
export interface EntryList<Entry = IndexEntry> {
  readonly length: number;
  at(position: number): Entry | undefined;
  slice(): Entry[];
}

/** The position of the first entry whose path does not sort before `path`. */
export function firstFrom(entries: EntryList<{ path: string }>, path: string): number {
  return lowerBound(entries.length, (i) => compareText(entries.at(i)!.path, path) < 0);
}

/**
 * The entries of an index, each decoded when it is first used. A command that touches one file
 * among 80,000 decodes a few dozen, and copies the others' bytes into the new index.
 */
export class EntryTable implements EntryList {
  readonly #rows: Row[];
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

  slice(start = 0, end: number = this.length): IndexEntry[] {
    return this.#decode(start, end, () => true);
  }

  /** The entries that are in conflict, skip-worktree or intent-to-add. */
  special(): IndexEntry[] {
    return this.#decode(
      0,
      this.length,
      (row) =>
        typeof row === "number"
          ? this.#stored!.isSpecial(row)
          : row.stage !== 0 || !!row.skipWorktree || !!row.intentToAdd,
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
