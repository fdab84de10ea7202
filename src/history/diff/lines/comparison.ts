import type { NumberedLines } from "./lines.ts";

/** Some lines of the old file `a` and some of the new file `b`, each from start up to end. */
export interface Region {
  aStart: number;
  aEnd: number;
  bStart: number;
  bEnd: number;
}

/** What a diff algorithm works on: it sets to 1 the marks of the lines that it leaves unpaired. */
export interface Comparison extends NumberedLines {
  removed: Uint8Array;
  added: Uint8Array;
}

export function startComparison({ a, b, kinds }: NumberedLines): Comparison {
  return { a, b, kinds, removed: new Uint8Array(a.length), added: new Uint8Array(b.length) };
}

export function wholeOf({ a, b }: NumberedLines): Region {
  return { aStart: 0, aEnd: a.length, bStart: 0, bEnd: b.length };
}

export function isOneSided({ aStart, aEnd, bStart, bEnd }: Region): boolean {
  return aStart === aEnd || bStart === bEnd;
}

export function markChanged({ removed, added }: Comparison, region: Region): void {
  removed.fill(1, region.aStart, region.aEnd);
  added.fill(1, region.bStart, region.bEnd);
}

/** The region without the lines that are equal at its start and at its end. */
export function trimEqualEnds({ a, b }: NumberedLines, region: Region): Region {
  let { aStart, aEnd, bStart, bEnd } = region;
  for (; aStart < aEnd && bStart < bEnd && a[aStart] === b[bStart]; aStart++) bStart++;
  for (; aStart < aEnd && bStart < bEnd && a[aEnd - 1] === b[bEnd - 1]; aEnd--) bEnd--;
  return { aStart, aEnd, bStart, bEnd };
}

/** What is left of `region` before and after `middle`. */
export function around(region: Region, middle: Region): [Region, Region] {
  return [
    { aStart: region.aStart, aEnd: middle.aStart, bStart: region.bStart, bEnd: middle.bStart },
    { aStart: middle.aEnd, aEnd: region.aEnd, bStart: middle.bEnd, bEnd: region.bEnd },
  ];
}

/** A region as a comparison of its own, with marks that write through to the whole. */
export function partOf(whole: Comparison, { aStart, aEnd, bStart, bEnd }: Region): Comparison {
  const numbers = new Map<number, number>();
  function renumber(kind: number): number {
    if (!numbers.has(kind)) numbers.set(kind, numbers.size);
    return numbers.get(kind)!;
  }
  return {
    a: whole.a.subarray(aStart, aEnd).map(renumber),
    b: whole.b.subarray(bStart, bEnd).map(renumber),
    kinds: numbers.size,
    removed: whole.removed.subarray(aStart, aEnd),
    added: whole.added.subarray(bStart, bEnd),
  };
}
