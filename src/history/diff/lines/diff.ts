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
  /** Only the numbers of changed lines matter, so blocks are not moved to where git shows them. */
  countsOnly?: boolean;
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
  if (context === 0) return diffWithoutContext(a.data, b.data, options);
  const compared = (file: Lines) => ignoreSpace ? withoutSpace(file, ignoreSpace) : file;
  const comparison = startComparison(numberLines(compared(a), compared(b)));
  const { removed, added } = comparison;
  ALGORITHMS[options.algorithm ?? "myers"](comparison);
  if (!options.countsOnly) {
    const placing = options.indentHeuristic ? indentHeuristic : undefined;
    slideBlocks(comparison.a, removed, added, placing?.(a));
    slideBlocks(comparison.b, added, removed, placing?.(b));
  }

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

/** As `diffLines` with no context. The whole blocks that both files end with are not cut up. */
export function diffWithoutContext(
  a: Uint8Array,
  b: Uint8Array,
  options: LineDiffOptions = {},
): Region[] {
  const newline = a.indexOf(0x0a, a.length - equalTailBlocks(a, b) * TAIL_BLOCK);
  const dropped = newline < 0 ? 0 : a.length - newline - 1;
  const [older, newer] = [a, b].map((data) => new Lines(data.subarray(0, data.length - dropped)));
  return diffLines(older, newer, { ...options, context: undefined });
}

function equalTailBlocks(a: Uint8Array, b: Uint8Array): number {
  const x = new DataView(a.buffer, a.byteOffset, a.length);
  const y = new DataView(b.buffer, b.byteOffset, b.length);
  let i = a.length - 4;
  let j = b.length - 4;
  for (; i >= 0 && j >= 0 && x.getInt32(i, true) === y.getInt32(j, true); i -= 4) j -= 4;
  return Math.floor((a.length - 4 - i) / TAIL_BLOCK);
}
