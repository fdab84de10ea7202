/**
 * Bram Cohen's patience diff pairs the lines that occur once in each file, as many as keep their
 * order, and then does the same between them.
 *
 * @module
 */
import { lowerBound } from "../../../base/sorted.ts";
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

/** How deep regions may nest, each scanned anew, before Myers does what is left. */
const MAX_DEPTH = 64;

export function patienceDiff(comparison: Comparison): void {
  divide(comparison, wholeOf(comparison), 0);
}

function divide(comparison: Comparison, region: Region, depth: number): void {
  if (isOneSided(region)) return markChanged(comparison, region);
  const anchors = depth < MAX_DEPTH ? longestInOrder(uniquePairs(comparison, region)) : [];
  if (anchors.length === 0) return myersDiff(partOf(comparison, region));
  const { a, b } = comparison;
  for (const anchor of [...anchors, undefined]) {
    const [gap, rest] = anchor ? around(region, anchor) : [region, region];
    for (; anchor && !isOneSided(gap) && a[gap.aEnd - 1] === b[gap.bEnd - 1]; gap.aEnd--) {
      gap.bEnd--;
    }
    for (; !isOneSided(gap) && a[gap.aStart] === b[gap.bStart]; gap.aStart++) gap.bStart++;
    divide(comparison, gap, depth + 1);
    region = rest;
  }
}

/** The lines that occur once on each side, in the order of the old file. */
function uniquePairs({ a, b }: Comparison, region: Region): Region[] {
  const inB = solePositions(b, region.bStart, region.bEnd);
  return [...solePositions(a, region.aStart, region.aEnd)].flatMap(([kind, x]) => {
    const y = inB.get(kind) ?? -1;
    return x < 0 || y < 0 ? [] : [{ aStart: x, aEnd: x + 1, bStart: y, bEnd: y + 1 }];
  });
}

/** Where each kind of line is, or -1 if it is in several places. */
function solePositions(lines: Int32Array, start: number, end: number): Map<number, number> {
  const positions = new Map<number, number>();
  for (let at = start; at < end; at++) positions.set(lines[at], positions.has(lines[at]) ? -1 : at);
  return positions;
}

/** The longest subsequence that also ascends in the new file, by patience sorting. */
function longestInOrder(pairs: readonly Region[]): Region[] {
  const tops: Region[] = [];
  const previous = new Map<Region, Region | undefined>();
  for (const pair of pairs) {
    const pile = lowerBound(tops.length, (i) => tops[i].bStart < pair.bStart);
    previous.set(pair, tops[pile - 1]);
    tops[pile] = pair;
  }
  const chain: Region[] = [];
  for (let pair = tops.at(-1); pair; pair = previous.get(pair)) chain.push(pair);
  return chain.reverse();
}
