import { scratchMemory } from "../base/scratch.ts";
import { readAt } from "./files.ts";

/** Neighbouring bytes tend to be read together, so each read takes at least this. */
const SMALLEST = 16 * 1024;
/** While reading goes on from front to back, the window doubles up to this. */
const LARGEST = 256 * 1024;

/** Serves many small reads of a file with few system calls, and always from the same memory. */
export class FileWindow {
  readonly #open: () => Deno.FsFile;
  readonly #allocate = scratchMemory(4 * LARGEST);
  #start = 0;
  #held: Uint8Array = new Uint8Array();

  /** `open` is asked at each move, so its owner may close the file in between. */
  constructor(open: () => Deno.FsFile) {
    this.#open = open;
  }

  /** Up to `length` bytes from `offset`. They last only until the next call. */
  read(offset: number, length: number): Uint8Array {
    const isHeld = offset >= this.#start && offset + length <= this.#start + this.#held.length;
    if (!isHeld) this.#move(offset, length);
    return this.#held.subarray(offset - this.#start, offset - this.#start + length);
  }

  /** Reads ahead in the direction in which the reader seems to be going. */
  #move(offset: number, length: number): void {
    const step = offset - this.#start;
    const last = this.#held.length;
    const goesOn = step >= 0 && step <= last;
    const goesBack = step < 0 && step > -SMALLEST;
    const start = goesBack ? Math.max(0, offset - SMALLEST) : offset;
    const ahead = Math.max(length, SMALLEST, goesOn ? Math.min(2 * last, LARGEST) : 0);
    // A read that fails must not leave the old position on the new bytes.
    this.#start = Infinity;
    this.#held = readAt(this.#open(), start, offset - start + ahead, this.#allocate);
    this.#start = start;
  }
}
