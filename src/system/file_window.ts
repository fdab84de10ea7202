import { type Allocate, scratchMemory } from "../base/scratch.ts";
import { readAt } from "./files.ts";

/** Neighbouring bytes tend to be read together, so each read takes at least this many bytes. */
const MIN_WINDOW = 16 * 1024;
/** While reading goes on from front to back, the window doubles up to this size. */
const MAX_WINDOW = 256 * 1024;
/** A walk reads commits, trees, blobs and their bases in turns, from different parts of a pack. */
const MOST_PARTS = 4;

/** A part of the file that is in memory. */
interface Part {
  start: number;
  bytes: Uint8Array;
  allocate: Allocate;
}

/** Serves many small reads of a file with few system calls, and always from the same memory. */
export class FileWindow {
  readonly #open: () => Deno.FsFile;
  /** The one that was used last comes first. */
  readonly #parts: Part[] = [];

  /** `open` is asked at each move, so its owner may close the file in between. */
  constructor(open: () => Deno.FsFile) {
    this.#open = open;
  }

  /** Up to `length` bytes from `offset`. They last only until the next call. */
  read(offset: number, length: number): Uint8Array {
    const parts = this.#parts;
    let rank = 0;
    while (rank < parts.length && !holds(parts[rank], offset, length)) rank++;
    if (rank === parts.length) rank = this.#move(offset, length);
    const part = parts[rank];
    for (; rank > 0; rank--) parts[rank] = parts[rank - 1];
    parts[0] = part;
    return part.bytes.subarray(offset - part.start, offset - part.start + length);
  }

  /** Reads ahead in the direction in which the reader seems to be going. Returns the part's rank. */
  #move(offset: number, length: number): number {
    const parts = this.#parts;
    let rank = parts.findIndex(({ start, bytes }) =>
      offset > start - MIN_WINDOW && offset <= start + bytes.length
    );
    const near = parts[rank] as Part | undefined;
    const isBackward = near && offset < near.start;
    const start = isBackward ? Math.max(0, offset - MIN_WINDOW) : offset;
    const grown = near && !isBackward ? Math.min(2 * near.bytes.length, MAX_WINDOW) : 0;
    if (!near) rank = Math.min(parts.length, MOST_PARTS - 1);
    const part = parts[rank] ??= {
      start,
      bytes: new Uint8Array(),
      allocate: scratchMemory(4 * MAX_WINDOW),
    };
    // A read that fails must not leave the old position on the new bytes.
    part.start = Infinity;
    const ahead = Math.max(length, MIN_WINDOW, grown);
    part.bytes = readAt(this.#open(), start, offset - start + ahead, part.allocate);
    part.start = start;
    return rank;
  }
}

function holds({ start, bytes }: Part, offset: number, length: number): boolean {
  return offset >= start && offset + length <= start + bytes.length;
}
