/**
 * Takes lines out of the search for a shortest edit. One that the other file lacks cannot be paired,
 * which makes rewritten files cheap. A commonplace one, such as a blank line in the middle of new
 * text, could be, but only by chance, and pairing it would cut one change into confusing pieces.
 *
 * @module
 */

/** How many lines on each side decide whether a commonplace line stands in new text. */
const NEIGHBOURHOOD = 100;
/** New text has more than this many unmatched lines for each commonplace one. */
const NEW_TEXT_RATIO = 3;
/** This many occurrences make a line commonplace in a file of any length. */
const ALWAYS_COMMONPLACE = 1024;

/** The positions from `start` up to `end` in `lines` that stay in the search. */
export function linesWorthPairing(
  lines: Int32Array,
  start: number,
  end: number,
  other: Int32Array,
  kinds: number,
): Int32Array {
  const occurrences = new Int32Array(kinds);
  for (let i = 0; i < other.length; i++) occurrences[other[i]]++;
  const commonplace = Math.min(roughSquareRoot(lines.length), ALWAYS_COMMONPLACE);
  const isDistinctive = (at: number) =>
    occurrences[lines[at]] > 0 && occurrences[lines[at]] < commonplace;

  const unmatchedBefore = new Int32Array(end + 1);
  for (let at = start; at < end; at++) {
    unmatchedBefore[at + 1] = unmatchedBefore[at] + Number(occurrences[lines[at]] === 0);
  }

  function standsInNewText(at: number, from: number, to: number): boolean {
    const above = unmatchedBefore[at] - unmatchedBefore[from];
    const below = unmatchedBefore[to] - unmatchedBefore[at];
    // The line itself counts once for each side.
    const commonplaceLines = to - from - above - below + 1;
    return above > 0 && below > 0 && above + below > NEW_TEXT_RATIO * commonplaceLines;
  }

  const kept: number[] = [];
  for (let runStart = start, runEnd = start; runStart < end; runStart = ++runEnd) {
    while (runEnd < end && !isDistinctive(runEnd)) runEnd++;
    for (let at = runStart; at < runEnd; at++) {
      const from = Math.max(runStart, at - NEIGHBOURHOOD);
      const to = Math.min(runEnd, at + NEIGHBOURHOOD + 1);
      if (occurrences[lines[at]] > 0 && !standsInNewText(at, from, to)) kept.push(at);
    }
    if (runEnd < end) kept.push(runEnd);
  }
  return new Int32Array(kept);
}

/** The least power of two above the square root. */
export function roughSquareRoot(count: number): number {
  return 2 ** Math.ceil((32 - Math.clz32(count)) / 2);
}
