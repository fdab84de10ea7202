import type { Hunk, HunkLine, LineRange } from "../../format/patch/hunk.ts";
import type { HeadingOf } from "./headings.ts";
import type { Region } from "./lines/comparison.ts";
import type { Lines } from "./lines/lines.ts";

interface HunkOptions {
  context: number;
  /** How many more unchanged lines may lie between two edits of one hunk. */
  interHunkContext: number;
  headingOf: HeadingOf;
}

export function makeHunks(a: Lines, b: Lines, edits: Region[], options: HunkOptions): Hunk[] {
  const { context, headingOf } = options;
  let heading = "";
  let searched = 0;
  return groupEdits(edits, 2 * context + options.interHunkContext).map((group) => {
    const [first, last] = [group[0], group.at(-1)!];
    const above = Math.min(context, first.aStart);
    const below = Math.min(context, a.count - last.aEnd);
    const start = first.aStart - above;
    heading = lastHeading(a, searched, start, headingOf) ?? heading;
    searched = start;
    return {
      before: [rangeOf(start, last.aEnd + below)],
      after: rangeOf(first.bStart - above, last.bEnd + below),
      heading,
      lines: linesOf(a, b, group, first.bStart - above, last.bEnd + below),
    };
  });
}

function groupEdits(edits: readonly Region[], widestGap: number): Region[][] {
  const groups: Region[][] = [];
  edits.forEach((edit, i) => {
    if (i > 0 && edit.aStart - edits[i - 1].aEnd <= widestGap) groups.at(-1)!.push(edit);
    else groups.push([edit]);
  });
  return groups;
}

function rangeOf(start: number, end: number): LineRange {
  return { start: end > start ? start + 1 : start, count: end - start };
}

/** Context comes from the new file, which matters when white space is ignored. */
function linesOf(a: Lines, b: Lines, edits: Region[], start: number, end: number): HunkLine[] {
  const lines: HunkLine[] = [];
  function take(marker: string, file: Lines, from: number, to: number): void {
    for (const text of file.texts(from, to)) lines.push({ marker, text });
  }
  for (const { aStart, aEnd, bStart, bEnd } of edits) {
    take(" ", b, start, bStart);
    take("-", a, aStart, aEnd);
    take("+", b, bStart, bEnd);
    start = bEnd;
  }
  take(" ", b, start, end);
  return lines;
}

export function lastHeading(
  file: Lines,
  start: number,
  end: number,
  headingOf: HeadingOf,
): string | undefined {
  for (let line = end - 1; line >= start; line--) {
    const heading = headingOf(file.bytes(line));
    if (heading !== undefined) return heading;
  }
  return undefined;
}
