import { scratchMemory } from "../base/scratch.ts";
import { readAt } from "./files.ts";

/** Neighbouring bytes tend to be read together, so each read takes at least this many bytes. */
const MIN_WINDOW = 16 * 1024;
/** While reading goes on from front to back, the window doubles up to this size. */
const MAX_WINDOW = 256 * 1024;

/** Serves many small reads of a file with few system calls, and always from the same memory. */
export class FileWindow {
  readonly #open: () => Deno.FsFile;
  readonly #allocate = scratchMemory(4 * MAX_WINDOW);
  #start = 0;
  #buffered: Uint8Array = new Uint8Array();

  /** `open` is asked at each move, so its owner may close the file in between. */
  constructor(open: () => Deno.FsFile) {
    this.#open = open;
  }

  /** Up to `length` bytes from `offset`. They last only until the next call. */
  read(offset: number, length: number): Uint8Array {
    const isBuffered = offset >= this.#start &&
      offset + length <= this.#start + this.#buffered.length;
    if (!isBuffered) this.#move(offset, length);
    return this.#buffered.subarray(offset - this.#start, offset - this.#start + length);
  }

  /** Reads ahead in the direction in which the reader seems to be going. */
  #move(offset: number, length: number): void {
    const step = offset - this.#start;
    const last = this.#buffered.length;
    const isForward = step >= 0 && step <= last;
    const isBackward = step < 0 && step > -MIN_WINDOW;
    const start = isBackward ? Math.max(0, offset - MIN_WINDOW) : offset;
    const ahead = Math.max(length, MIN_WINDOW, isForward ? Math.min(2 * last, MAX_WINDOW) : 0);
    // A read that fails must not leave the old position on the new bytes.
    this.#start = Infinity;
    this.#buffered = readAt(this.#open(), start, offset - start + ahead, this.#allocate);
    this.#start = start;
  }
}
