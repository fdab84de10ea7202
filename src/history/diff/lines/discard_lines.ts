/**
 * Which lines the Myers search leaves out, as changed. A line is unmatched if the other file lacks
 * it, frequent if the other file has it many times, and otherwise distinctive. Unmatched lines are
 * always left out. So is a frequent line, such as a blank one, amid mostly unmatched ones: pairing
 * it would only break a rewritten passage into pieces.
 *
 * The rule is that of git's xdiff, after GNU diff.
 *
 * @module
 */

/** This many occurrences make a line frequent, however long its file is. */
const ALWAYS_FREQUENT = 1024;
/** How many lines above and below a frequent one bear on it. */
const REACH = 100;
/** Unmatched lines must outnumber frequent ones by more than this factor. */
const UNMATCHED_PER_FREQUENT = 3;

/** A power of two that is above the square root of `n`, and at most twice it. */
export function roughSquareRoot(n: number): number {
  return 2 ** Math.ceil((32 - Math.clz32(n)) / 2);
}

/** The lines from `start` up to `end` that stay. `inOther` counts each kind in the other file. */
export function keptLines(
  lines: Int32Array,
  start: number,
  end: number,
  inOther: Int32Array,
): Int32Array {
  const frequent = Math.min(ALWAYS_FREQUENT, roughSquareRoot(lines.length));
  const unmatchedBefore = new Int32Array(end + 1);
  const distinctive: number[] = [];
  for (let line = start; line < end; line++) {
    const count = inOther[lines[line]];
    unmatchedBefore[line + 1] = unmatchedBefore[line] + (count === 0 ? 1 : 0);
    if (count > 0 && count < frequent) distinctive.push(line);
  }

  /** `line` is frequent, and no line from `from` up to `to` is distinctive. */
  function isOutnumbered(line: number, from: number, to: number): boolean {
    from = Math.max(from, line - REACH);
    to = Math.min(to, line + 1 + REACH);
    const above = unmatchedBefore[line] - unmatchedBefore[from];
    const below = unmatchedBefore[to] - unmatchedBefore[line];
    // The line itself counts twice.
    const frequentLines = to - from - above - below + 1;
    return above > 0 && below > 0 && above + below > UNMATCHED_PER_FREQUENT * frequentLines;
  }

  const kept = new Int32Array(end - start);
  let length = 0;
  let from = start;
  for (const to of [...distinctive, end]) {
    for (let line = from; line < to; line++) {
      if (inOther[lines[line]] > 0 && !isOutnumbered(line, from, to)) kept[length++] = line;
    }
    if (to < end) kept[length++] = to;
    from = to + 1;
  }
  return kept.subarray(0, length);
}
