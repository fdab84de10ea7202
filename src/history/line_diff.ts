import { type Comparison, type Region, startComparison } from "./diff/comparison.ts";
import { histogramDiff } from "./diff/histogram.ts";
import { indentHeuristic } from "./diff/indent_heuristic.ts";
import { type Lines, numberLines } from "./diff/lines.ts";
import { myersDiff } from "./diff/myers.ts";
import { patienceDiff } from "./diff/patience.ts";
import { slideBlocks } from "./diff/slide.ts";
import { type IgnoredSpace, withoutSpace } from "./diff/whitespace.ts";

/** A way to choose which lines of two files belong together. */
export type DiffAlgorithm = "myers" | "minimal" | "patience" | "histogram";

export interface LineDiffOptions {
  algorithm?: DiffAlgorithm;
  indentHeuristic?: boolean;
  ignoreSpace?: IgnoredSpace;
}

const ALGORITHMS: Record<DiffAlgorithm, (comparison: Comparison) => void> = {
  myers: myersDiff,
  minimal: (comparison) => myersDiff(comparison, true),
  patience: patienceDiff,
  histogram: histogramDiff,
};

/** The edits that turn `a` into `b`, in order: each replaces its lines of `a` with those of `b`. */
export function diffLines(a: Lines, b: Lines, options: LineDiffOptions = {}): Region[] {
  const { ignoreSpace } = options;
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
