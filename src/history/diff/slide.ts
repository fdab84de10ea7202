/**
 * A block of added or removed lines can slide when the line after it equals its first one: the diff
 * stays right, but reads differently. Blocks are joined where sliding lets them touch, and then put
 * beside a change in the other file, or else where `chooseEnd` likes, or else as low as they go.
 *
 * @module
 */

/** Picks where a block of `size` lines ends, from `highest` to `lowest`. */
export type ChooseEnd = (size: number, highest: number, lowest: number) => number;

export function slideBlocks(
  lines: Int32Array,
  marks: Uint8Array,
  otherMarks: Uint8Array,
  chooseEnd?: ChooseEnd,
): void {
  const facesChange = changedGaps(otherMarks);
  for (const block = new Block(lines, marks); block.next();) {
    const highest = block.gather();
    const slack = block.end - highest;
    if (slack === 0) continue;
    const facing = facesChange.subarray(block.gap - slack, block.gap + 1).lastIndexOf(1);
    const end = facing >= 0 ? highest + facing : chooseEnd?.(block.size, highest, block.end);
    while (end !== undefined && block.end > end) block.slideUp();
  }
}

/** For each number of unchanged lines, whether a change follows that many. */
function changedGaps(marks: Uint8Array): Uint8Array {
  const gaps = new Uint8Array(marks.length + 1);
  for (let line = 0, gap = 0; line < marks.length; line++) {
    if (marks[line]) gaps[gap] = 1;
    else gap++;
  }
  return gaps;
}

/** A cursor over the runs of marked lines. */
class Block {
  readonly #lines: Int32Array;
  readonly #marks: Uint8Array;
  #start = 0;
  end = 0;
  /** How many unchanged lines come before it. */
  gap = 0;

  constructor(lines: Int32Array, marks: Uint8Array) {
    this.#lines = lines;
    this.#marks = marks;
  }

  get size(): number {
    return this.end - this.#start;
  }

  next(): boolean {
    const start = this.#marks.indexOf(1, this.end);
    if (start < 0) return false;
    this.gap += start - this.end;
    this.#start = this.end = start;
    this.#absorbNeighbours();
    return true;
  }

  /** Joins every block that it can reach, stops as low as it goes, and returns its highest end. */
  gather(): number {
    for (;;) {
      const { size } = this;
      while (this.#start > 0 && this.#lines[this.#start - 1] === this.#lines[this.end - 1]) {
        this.slideUp();
      }
      const highest = this.end;
      while (this.end < this.#lines.length && this.#lines[this.#start] === this.#lines[this.end]) {
        this.#slideDown();
      }
      if (this.size === size) return highest;
    }
  }

  slideUp(): void {
    this.#marks[--this.#start] = 1;
    this.#marks[--this.end] = 0;
    this.gap--;
    this.#absorbNeighbours();
  }

  #slideDown(): void {
    this.#marks[this.#start++] = 0;
    this.#marks[this.end++] = 1;
    this.gap++;
    this.#absorbNeighbours();
  }

  #absorbNeighbours(): void {
    while (this.#start > 0 && this.#marks[this.#start - 1]) this.#start--;
    while (this.end < this.#marks.length && this.#marks[this.end]) this.end++;
  }
}
