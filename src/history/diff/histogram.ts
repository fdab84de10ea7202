/**
 * The histogram diff pairs the run of equal lines that holds the rarest line, then does the same on
 * each side of it. It seldom pairs braces and blank lines by chance, which is why merges use it.
 *
 * @module
 */
import {
  around,
  type Comparison,
  isOneSided,
  markChanged,
  partOf,
  type Region,
  wholeOf,
} from "./comparison.ts";
import { myersDiff } from "./myers.ts";

/** A line that occurs more often than this says nothing about where it belongs. */
const MOST_OCCURRENCES = 64;
/** Evenly spread edits take quadratic time. After this many lines, Myers does what is left. */
const MOST_LINES_SCANNED = 50_000_000;

export function histogramDiff(comparison: Comparison): void {
  const occurrences = new Occurrences(comparison);
  let scanned = 0;
  for (const pending = [wholeOf(comparison)]; pending.length > 0;) {
    const region = pending.pop()!;
    if (isOneSided(region)) {
      markChanged(comparison, region);
      continue;
    }
    scanned += region.aEnd - region.aStart + region.bEnd - region.bStart;
    const anchor = scanned > MOST_LINES_SCANNED ? undefined : occurrences.rarestRun(region);
    if (anchor) pending.push(...around(region, anchor));
    else myersDiff(partOf(comparison, region));
  }
}

/** Where and how often each kind of line occurs in one region of the old file. */
class Occurrences {
  readonly #a: Int32Array;
  readonly #b: Int32Array;
  readonly #count: Int32Array;
  readonly #first: Int32Array;
  /** For each line, the next one like it, or -1. */
  readonly #next: Int32Array;

  constructor({ a, b, kinds }: Comparison) {
    this.#a = a;
    this.#b = b;
    this.#count = new Int32Array(kinds);
    this.#first = new Int32Array(kinds);
    this.#next = new Int32Array(a.length);
  }

  rarestRun(region: Region): Region | undefined {
    const a = this.#a;
    for (let x = region.aEnd - 1; x >= region.aStart; x--) {
      this.#next[x] = this.#count[a[x]]++ > 0 ? this.#first[a[x]] : -1;
      this.#first[a[x]] = x;
    }
    const run = this.#search(region);
    for (let x = region.aStart; x < region.aEnd; x++) this.#count[a[x]] = 0;
    return run;
  }

  #search(region: Region): Region | undefined {
    let best: Region | undefined;
    let bestLength = 1;
    let bestRarity = MOST_OCCURRENCES + 1;
    for (let y = region.bStart, resume = y + 1; y < region.bEnd; y = resume++) {
      const count = this.#count[this.#b[y]];
      if (count === 0 || count > bestRarity) continue;
      for (let x = this.#first[this.#b[y]]; x >= 0;) {
        const run = this.#runThrough(x, y, region);
        const rarity = this.#rarityOf(run);
        if (run.aEnd - run.aStart > bestLength || rarity < bestRarity) {
          best = run;
          bestLength = run.aEnd - run.aStart;
          bestRarity = rarity;
        }
        resume = Math.max(resume, run.bEnd);
        while (x >= 0 && x < run.aEnd) x = this.#next[x];
      }
    }
    return bestRarity <= MOST_OCCURRENCES ? best : undefined;
  }

  #runThrough(x: number, y: number, { aStart, aEnd, bStart, bEnd }: Region): Region {
    const [a, b] = [this.#a, this.#b];
    let up = 0;
    let down = 1;
    while (x - up > aStart && y - up > bStart && a[x - up - 1] === b[y - up - 1]) up++;
    while (x + down < aEnd && y + down < bEnd && a[x + down] === b[y + down]) down++;
    return { aStart: x - up, aEnd: x + down, bStart: y - up, bEnd: y + down };
  }

  #rarityOf({ aStart, aEnd }: Region): number {
    let rarity = this.#a.length;
    for (let x = aStart; x < aEnd; x++) rarity = Math.min(rarity, this.#count[this.#a[x]]);
    return rarity;
  }
}
