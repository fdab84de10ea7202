/**
 * Myers, "An O(ND) Difference Algorithm and Its Variations" (1986), in linear space: search for the
 * shortest edit from both ends at once, cut the files where the searches meet, and repeat.
 *
 * @module
 */
import {
  around,
  type Comparison,
  isOneSided,
  markChanged,
  type Region,
  startComparison,
  trimEqualEnds,
  wholeOf,
} from "./comparison.ts";
import { keptLines, roughSquareRoot } from "./discard_lines.ts";
import { countKinds } from "./lines.ts";

/** A search gives up no sooner than after this many edits from each end. */
const MIN_EDIT_LIMIT = 256;

/** Unless `isMinimal`, a diff of very different files may be longer than need be, but is quick. */
export function myersDiff(whole: Comparison, isMinimal = false): void {
  const region = trimEqualEnds(whole, wholeOf(whole));
  markChanged(whole, region);
  if (isOneSided(region)) return;
  const keptA = keptLines(whole.a, region.aStart, region.aEnd, countKinds(whole.b, whole.kinds));
  const keptB = keptLines(whole.b, region.bStart, region.bEnd, countKinds(whole.a, whole.kinds));
  const kept = startComparison({
    a: keptA.map((line) => whole.a[line]),
    b: keptB.map((line) => whole.b[line]),
    kinds: whole.kinds,
  });
  const editLimit = Math.max(MIN_EDIT_LIMIT, roughSquareRoot(keptA.length + keptB.length));
  divide(kept, isMinimal ? Infinity : editLimit);
  keptA.forEach((line, i) => whole.removed[line] = kept.removed[i]);
  keptB.forEach((line, i) => whole.added[line] = kept.added[i]);
}

function divide(comparison: Comparison, editLimit: number): void {
  const forward = new Search(comparison, 1);
  const backward = new Search(comparison, -1);
  for (const pending = [wholeOf(comparison)]; pending.length > 0;) {
    const region = trimEqualEnds(comparison, pending.pop()!);
    if (isOneSided(region)) {
      markChanged(comparison, region);
      continue;
    }
    forward.begin(region);
    backward.begin(region);
    let cut: Region | undefined;
    for (let edits = 0; !cut && edits < editLimit; edits++) {
      cut = forward.advance(backward) ?? backward.advance(forward);
    }
    if (!cut) {
      const [ahead, behind] = [forward.furthest(), backward.furthest()];
      cut = ahead.distance > behind.distance ? ahead.cut : behind.cut;
    }
    pending.push(...around(region, cut));
  }
}

/**
 * A search from one corner of a region. `x` and `y` count the lines of `a` and `b` passed from that
 * corner, so both directions run the same code. A diagonal is the points with equal `x - y`.
 */
class Search {
  readonly #a: Int32Array;
  readonly #b: Int32Array;
  readonly #step: 1 | -1;
  /** The greatest `x` reached on each diagonal, stored at `diagonal + #height + 1`. */
  readonly #reach: Int32Array;
  #firstA = 0;
  #firstB = 0;
  #width = 0;
  #height = 0;
  /** Every second diagonal from `#low` to `#high` is reached with the edits made so far. */
  #low = 0;
  #high = 0;

  constructor({ a, b }: Comparison, step: 1 | -1) {
    this.#a = a;
    this.#b = b;
    this.#step = step;
    this.#reach = new Int32Array(a.length + b.length + 3);
  }

  begin({ aStart, aEnd, bStart, bEnd }: Region): void {
    this.#firstA = this.#step > 0 ? aStart : aEnd - 1;
    this.#firstB = this.#step > 0 ? bStart : bEnd - 1;
    this.#width = aEnd - aStart;
    this.#height = bEnd - bStart;
    this.#low = this.#high = this.#reach[this.#height + 1] = 0;
  }

  /** Spends one more edit. Returns where the search met the `opposite` one, if it did. */
  advance(opposite: Search): Region | undefined {
    const [a, b, reach, step] = [this.#a, this.#b, this.#reach, this.#step];
    const [width, height, firstA, firstB] = [this.#width, this.#height, this.#firstA, this.#firstB];
    const [wasLow, wasHigh] = [this.#low, this.#high];
    const low = this.#low += wasLow > -height ? -1 : 1;
    const high = this.#high += wasHigh < width ? 1 : -1;
    // Of equally short edits, the one that removes first is found first, as in git's patches.
    for (let k = step > 0 ? high : low; k >= low && k <= high; k -= 2 * step) {
      const byRemoving = k > wasLow ? reach[k + height] + 1 : 0;
      const byAdding = k < wasHigh ? reach[k + height + 2] : 0;
      let x = Math.max(byRemoving, byAdding);
      const end = Math.min(width, height + k);
      while (x < end && a[firstA + step * x] === b[firstB + step * (x - k)]) x++;
      reach[k + height + 1] = x;
      if (x + opposite.#reachOn(width - height - k) >= width) return this.#cutAt(x, k);
    }
    return undefined;
  }

  /** The point that is furthest from the corner, for when the searches take too long to meet. */
  furthest(): { cut: Region; distance: number } {
    const [low, high, step] = [this.#low, this.#high, this.#step];
    let best = { x: 0, k: 0 };
    for (let k = step > 0 ? high : low; k >= low && k <= high; k -= 2 * step) {
      const x = Math.min(this.#reachOn(k), this.#width, this.#height + k);
      if (2 * x - k > 2 * best.x - best.k) best = { x, k };
    }
    return { cut: this.#cutAt(best.x, best.k), distance: 2 * best.x - best.k };
  }

  #reachOn(k: number): number {
    const isReached = k >= this.#low && k <= this.#high && ((k - this.#low) & 1) === 0;
    return isReached ? this.#reach[k + this.#height + 1] : -(2 ** 30);
  }

  #cutAt(x: number, k: number): Region {
    const inA = this.#step > 0 ? this.#firstA + x : this.#firstA + 1 - x;
    const inB = this.#step > 0 ? this.#firstB + x - k : this.#firstB + 1 - (x - k);
    return { aStart: inA, aEnd: inA, bStart: inB, bEnd: inB };
  }
}
