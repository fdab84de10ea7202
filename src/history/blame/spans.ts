import type { Region } from "../diff/lines/comparison.ts";

/** Lines that stand together in the blamed file and in an older version. Both count from 0. */
export interface Span {
  /** Where they start in the blamed file. */
  line: number;
  /** Where they start in the version that holds them now. */
  source: number;
  count: number;
  /** An ignored commit changed them, and they were passed on to lines that look alike. */
  ignored?: true;
  /** An ignored commit changed them, and no older line looks alike. */
  unblamable?: true;
}

export interface SplitSpans {
  /** Those for the parent, with `source` counted in its version. */
  passed: Span[];
  kept: Span[];
}

/** Cuts spans at the edits from a parent's version. What no edit touches is the parent's. */
export function splitByEdits(spans: readonly Span[], edits: readonly Region[]): SplitSpans {
  const split: SplitSpans = { passed: [], kept: [] };
  for (const span of spans) {
    const end = span.source + span.count;
    for (let at = span.source; at < end;) {
      const next = firstEditPast(edits, at);
      const { bStart = end, bEnd = end } = edits[next] ?? {};
      const isEdited = bStart <= at;
      const stop = Math.min(end, isEdited ? bEnd : bStart);
      const shift = isEdited || next === 0 ? 0 : edits[next - 1].aEnd - edits[next - 1].bEnd;
      const line = span.line + at - span.source;
      split[isEdited ? "kept" : "passed"].push({
        ...span,
        line,
        source: at + shift,
        count: stop - at,
      });
      at = stop;
    }
  }
  return split;
}

/** The position of the first edit that ends after `line` of the newer version. */
export function firstEditPast(edits: readonly Region[], line: number): number {
  let [low, high] = [0, edits.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (edits[middle].bEnd > line) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Whether `next` goes on where `span` ends, in both versions and with the same marks. */
export function continues(span: Span, next: Span): boolean {
  return span.line + span.count === next.line && span.source + span.count === next.source &&
    span.ignored === next.ignored && span.unblamable === next.unblamable;
}
