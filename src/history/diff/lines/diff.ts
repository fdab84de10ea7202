/**
 * The line diff. `lines.ts` cuts two files into lines and numbers the equal ones alike. An
 * algorithm (`myers.ts` with `discard_lines.ts`, `patience.ts` or `histogram.ts`) marks the changed
 * lines in a `Comparison`. `slide.ts` then moves each changed block to where git shows it, with the
 * help of `indent_heuristic.ts`, and `diffLines` reads the edits off the marks.
 *
 * @module
 */
import { type Comparison, type Region, startComparison } from "./comparison.ts";
import { histogramDiff } from "./histogram.ts";
import { indentHeuristic } from "./indent_heuristic.ts";
import { type IgnoredSpace, Lines, numberLines, withoutSpace } from "./lines.ts";
import { myersDiff } from "./myers.ts";
import { patienceDiff } from "./patience.ts";
import { slideBlocks } from "./slide.ts";

/** A way to choose which lines of two files belong together. */
export type DiffAlgorithm = "myers" | "minimal" | "patience" | "histogram";

export interface LineDiffOptions {
  algorithm?: DiffAlgorithm;
  indentHeuristic?: boolean;
  ignoreSpace?: IgnoredSpace;
  /** Without context, git never looks at most of an equal tail, which can place an edit higher. */
  context?: number;
}

const TAIL_BLOCK = 1024;

const ALGORITHMS: Record<DiffAlgorithm, (comparison: Comparison) => void> = {
  myers: myersDiff,
  minimal: (comparison) => myersDiff(comparison, true),
  patience: patienceDiff,
  histogram: histogramDiff,
};

/** The edits that turn `a` into `b`, in order: each replaces its lines of `a` with those of `b`. */
export function diffLines(a: Lines, b: Lines, options: LineDiffOptions = {}): Region[] {
  const { ignoreSpace, context } = options;
  if (context === 0) [a, b] = withoutEqualTail(a.data, b.data);
  const compared = (file: Lines) => ignoreSpace ? withoutSpace(file, ignoreSpace) : file;
  const comparison = startComparison(numberLines(compared(a), compared(b)));
  const { removed, added } = comparison;
  ALGORITHMS[options.algorithm ?? "myers"](comparison);
  const placing = options.indentHeuristic ? indentHeuristic : undefined;
  slideBlocks(comparison.a, removed, added, placing?.(a));
  slideBlocks(comparison.b, added, removed, placing?.(b));

  const edits: Region[] = [];
  for (let x = 0, y = 0; x < a.count || y < b.count; x++, y++) {
    const aStart = x;
    const bStart = y;
    while (x < a.count && removed[x]) x++;
    while (y < b.count && added[y]) y++;
    if (x > aStart || y > bStart) edits.push({ aStart, aEnd: x, bStart, bEnd: y });
  }
  return edits;
}

/** Drops the whole lines in the whole blocks that both files end with. */
function withoutEqualTail(a: Uint8Array, b: Uint8Array): [Lines, Lines] {
  const shorter = Math.min(a.length, b.length);
  let equal = 0;
  while (equal < shorter && a[a.length - 1 - equal] === b[b.length - 1 - equal]) equal++;
  const newline = a.indexOf(0x0a, a.length - equal + equal % TAIL_BLOCK);
  const dropped = newline < 0 ? 0 : a.length - newline - 1;
  return [
    new Lines(a.subarray(0, a.length - dropped)),
    new Lines(b.subarray(0, b.length - dropped)),
  ];
}
