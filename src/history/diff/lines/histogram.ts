/**
 * The histogram diff pairs one run of lines that both files share, the anchor, and then does the
 * same before and after it. It prefers a run that is long, or that has a line which is rare in the
 * old file. Where every shared line is common, Myers takes over.
 *
 * Shawn Pearce devised it for JGit, after Bram Cohen's patience diff.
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
import { countKinds } from "./lines.ts";
import { myersDiff } from "./myers.ts";

/** An anchor has a line that occurs at most this often in the old side of its region. */
const MOST_OCCURRENCES = 64;
/** Regions inside one another are each read anew. After this many lines Myers does what is left. */
const MOST_LINES_EXAMINED = 50_000_000;

export function histogramDiff(comparison: Comparison): void {
  const histogram = new Histogram(comparison);
  let examined = 0;
  for (const pending = [wholeOf(comparison)]; pending.length > 0;) {
    const region = pending.pop()!;
    if (isOneSided(region)) {
      markChanged(comparison, region);
      continue;
    }
    const anchor = examined < MOST_LINES_EXAMINED && anchorOf(comparison, region, histogram);
    examined += region.aEnd - region.aStart + region.bEnd - region.bStart;
    if (anchor) pending.push(...around(region, anchor).reverse());
    else myersDiff(partOf(comparison, region));
  }
}

/** A run is a maximal stretch of equal lines; its rarity is the least count of any of them. */
function anchorOf({ a, b }: Comparison, region: Region, histogram: Histogram): Region | undefined {
  const { aStart, aEnd, bStart, bEnd } = region;
  const { sorted, firsts, counts } = histogram.narrowTo(region);
  let best: Region | undefined;
  let [length, rarity] = [1, MOST_OCCURRENCES + 1];
  // A run may win by length or by rarity alone, so the order in which runs are met is part of the rule.
  for (let y = bStart, metInB = bStart; y < bEnd; y = Math.max(y + 1, metInB)) {
    const count = counts[b[y]];
    if (count > rarity) continue;
    for (let i = 0, metInA = aStart; i < count; i++) {
      const x = sorted[firsts[b[y]] + i];
      if (x < metInA) continue;
      // The run lies on one diagonal: line `at` of the old file faces `at + shift` of the new.
      const shift = y - x;
      const [top, bottom] = [Math.max(aStart, bStart - shift), Math.min(aEnd, bEnd - shift)];
      let start = x;
      while (start > top && a[start - 1] === b[start - 1 + shift]) start--;
      let end = start;
      let least = count;
      while (end < bottom && a[end] === b[end + shift]) least = Math.min(least, counts[a[end++]]);

      metInA = end;
      metInB = Math.max(metInB, end + shift);
      if (end - start <= length && least >= rarity) continue;
      best = { aStart: start, aEnd: end, bStart: start + shift, bEnd: end + shift };
      [length, rarity] = [end - start, least];
    }
  }
  return rarity <= MOST_OCCURRENCES ? best : undefined;
}

/** Where each kind of line occurs in the old side of one region at a time. */
class Histogram {
  /** All old lines by kind, then from the top. A region's lines of one kind are a slice of it. */
  readonly sorted: Int32Array;
  /** For each kind, where its slice starts and how long it is. */
  readonly firsts: Int32Array;
  readonly counts: Int32Array;
  readonly #a: Int32Array;
  /** Where each old line is in `sorted`. */
  readonly #ranks: Int32Array;
  #start = 0;
  #end = 0;

  constructor({ a, kinds }: Comparison) {
    this.#a = a;
    this.sorted = new Int32Array(a.length);
    this.#ranks = new Int32Array(a.length);
    this.counts = new Int32Array(kinds);
    const firsts = this.firsts = countKinds(a, kinds);
    for (let kind = 1; kind < kinds; kind++) firsts[kind] += firsts[kind - 1];
    for (let x = a.length - 1; x >= 0; x--) this.sorted[this.#ranks[x] = --firsts[a[x]]] = x;
  }

  narrowTo({ aStart, aEnd }: Region): this {
    const [a, ranks, { firsts, counts }] = [this.#a, this.#ranks, this];
    for (let x = this.#start; x < this.#end; x++) counts[a[x]] = 0;
    for (let x = aStart; x < aEnd; x++) if (counts[a[x]]++ === 0) firsts[a[x]] = ranks[x];
    [this.#start, this.#end] = [aStart, aEnd];
    return this;
  }
}
