/** A hunk: what a diff makes, and what a patch holds. */

/** A stretch of a file, as a hunk's header gives it. */
export interface LineRange {
  /** The number of its first line, from 1. An empty range gives the line before it. */
  start: number;
  /** How many lines it has. */
  count: number;
}

/** One line of a hunk. */
export interface HunkLine {
  /** `"+"`, `"-"` or `" "`. In a combined diff, one such character for each parent. */
  marker: string;
  /** The line with its newline, which only a file's last line may lack. */
  text: string;
}

/** Changes that lie close together, with the lines around them. */
export interface Hunk {
  /** Where it is in the old file. A combined diff has one range for each parent. */
  before: LineRange[];
  /** Where it is in the new file. */
  after: LineRange;
  /** The nearest line above that looks like the start of a function, or `""`. */
  heading: string;
  /** Its lines, in order. */
  lines: HunkLine[];
  /** In a word diff, each run of changed lines again, as pieces that are kept, removed or added. */
  words?: HunkLine[][];
}

export const NO_NEWLINE = "\\ No newline at end of file";

/** The part of a hunk's header from `@@` to `@@`. */
export function formatRanges({ before, after }: Hunk): string {
  const range = ({ start, count }: LineRange) =>
    count === 1 && before.length === 1 ? start : `${start},${count}`;
  const fence = "@".repeat(before.length + 1);
  return `${fence} ${before.map((side) => `-${range(side)}`).join(" ")} +${range(after)} ${fence}`;
}

export function formatHunk(hunk: Hunk): string {
  const lines = hunk.lines.map(({ marker, text }) =>
    marker + (text.endsWith("\n") ? text : `${text}\n${NO_NEWLINE}\n`)
  );
  return `${formatRanges(hunk)}${hunk.heading && ` ${hunk.heading}`}\n${lines.join("")}`;
}

/** The hunk that undoes this one. Its lines keep their order. */
export function reverseHunk<H extends Hunk>(hunk: H): H {
  const opposite: Record<string, string> = { "+": "-", "-": "+", " ": " " };
  const lines = hunk.lines.map(({ marker, text }) => ({ marker: opposite[marker], text }));
  return { ...hunk, before: [hunk.after], after: hunk.before[0], lines };
}

export function countMarked(lines: readonly HunkLine[], marker: "+" | "-"): number {
  return lines.reduce((count, line) => count + Number(line.marker === marker), 0);
}
