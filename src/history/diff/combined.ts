/**
 * A combined diff shows a merge's result against all its parents at once, with a column of markers
 * for each. It is dense: where the result simply took one of two versions, nothing is shown.
 *
 * @module
 */
import { decodeText, encodeText } from "../../base/text.ts";
import type { Hunk, HunkLine } from "../../format/patch/hunk.ts";
import { startsWithName } from "./headings.ts";
import { lastHeading } from "./hunks.ts";
import { diffLines, type LineDiffOptions } from "./lines/diff.ts";
import { Lines } from "./lines/lines.ts";

const LONGEST_HEADING = 40;

/** A line of the result. One more row, for the end of the file, holds what was lost there. */
interface Row {
  /** The parents that lack the line. */
  newTo: number[];
  /** The lines above it that only parents have. */
  lost: LostLine[];
}

interface LostLine {
  text: string;
  parents: number[];
}

/** Rows from `start` up to `end`. */
interface Span {
  start: number;
  end: number;
}

export function combinedHunks(
  parents: readonly Lines[],
  result: Lines,
  options: LineDiffOptions & { context: number },
): Hunk[] {
  const rows = Array.from({ length: result.count + 1 }, (): Row => ({ newTo: [], lost: [] }));
  parents.forEach((file, parent) => {
    for (
      const { aStart, aEnd, bStart, bEnd } of diffLines(file, result, { ...options, context: 0 })
    ) {
      for (let at = bStart; at < bEnd; at++) rows[at].newTo.push(parent);
      rows[bStart].lost = joinLost(
        rows[bStart].lost,
        file.texts(aStart, aEnd).map(withNewline),
        parent,
      );
    }
  });
  const spans = changedSpans(rows, options.context)
    .filter(({ start, end }) => isInteresting(rows.slice(start, end), parents.length));
  return toHunks(rows, result, parents.length, withContext(rows, spans, options.context), options);
}

/** A combined diff does not tell whether the last line has a newline. */
function withNewline(text: string): string {
  return text.endsWith("\n") ? text : `${text}\n`;
}

/** Adds what one more parent lost, sharing the lines that earlier ones lost too. */
function joinLost(earlier: LostLine[], texts: string[], parent: number): LostLine[] {
  const fresh = texts.map((text) => ({ text, parents: [parent] }));
  if (earlier.length === 0 || fresh.length === 0) return [...earlier, ...fresh];
  const asFile = (lines: LostLine[]) => new Lines(encodeText(lines.map((l) => l.text).join("")));
  const edits = diffLines(asFile(earlier), asFile(fresh));
  const joined: LostLine[][] = [];
  let next = 0;
  function share(end: number): void {
    joined.push(earlier.slice(next, end).map((l) => ({ ...l, parents: [...l.parents, parent] })));
  }
  for (const { aStart, aEnd, bStart, bEnd } of edits) {
    share(aStart);
    joined.push(earlier.slice(aStart, aEnd), fresh.slice(bStart, bEnd));
    next = aEnd;
  }
  share(earlier.length);
  return joined.flat();
}

/** Runs of changed rows, joined where fewer than `context` lines lie between them. */
function changedSpans(rows: readonly Row[], context: number): Span[] {
  const spans: Span[] = [];
  rows.forEach(({ newTo, lost }, at) => {
    if (newTo.length === 0 && lost.length === 0) return;
    const last = spans.at(-1);
    if (last && (at === last.end || at < contextStart(rows, last) + context)) last.end = at + 1;
    else spans.push({ start: at, end: at + 1 });
  });
  return spans;
}

/** Where the unchanged lines after a span begin: a row that only lost lines is one already. */
function contextStart(rows: readonly Row[], { end }: Span): number {
  return rows[end - 1].newTo.length > 0 ? end : end - 1;
}

/** Whether the rows differ from every parent, or not all from the same ones. */
function isInteresting(rows: readonly Row[], parentCount: number): boolean {
  const sets = rows.flatMap(({ newTo, lost }) => [newTo, ...lost.map((line) => line.parents)])
    .filter((parents) => parents.length > 0);
  return sets[0].length === parentCount || sets.some((set) => set.join() !== sets[0].join());
}

/** Adds context rows to the spans, and joins those that then touch. */
function withContext(rows: readonly Row[], spans: readonly Span[], context: number): HunkSpan[] {
  const shown: HunkSpan[] = [];
  for (const span of spans) {
    const start = Math.max(0, span.start - context);
    const end = Math.max(span.end, Math.min(rows.length, contextStart(rows, span) + context));
    const covered = shown.at(-1)?.end ?? -1;
    if (start > covered) shown.push({ start, end, leadingContext: new Set() });
    const last = shown.at(-1)!;
    for (let at = Math.max(start, covered); at < span.start; at++) last.leadingContext.add(at);
    last.end = end;
  }
  return shown;
}

interface HunkSpan extends Span {
  /** The context rows above a change, whose lost lines are not shown. */
  leadingContext: Set<number>;
}

function toHunks(
  rows: readonly Row[],
  result: Lines,
  parentCount: number,
  spans: readonly HunkSpan[],
  { context }: { context: number },
): Hunk[] {
  const parents = Array.from({ length: parentCount }, (_, parent) => parent);
  const marker = (sign: string, set: number[]) =>
    parents.map((parent) => set.includes(parent) ? sign : " ").join("");
  const numbers = parents.map((parent) => lineNumbersIn(parent, rows));
  return spans.map(({ start, end, leadingContext }, i) => {
    const lines: HunkLine[] = [];
    const texts = result.texts(start, Math.min(end, result.count));
    let count = 0;
    for (let at = start; at < end; at++) {
      const { lost, newTo } = rows[at];
      for (const { text, parents } of leadingContext.has(at) ? [] : lost) {
        lines.push({ marker: marker("-", parents), text });
      }
      if (at === result.count || (context === 0 && newTo.length === 0)) continue;
      lines.push({ marker: marker("+", newTo), text: withNewline(texts[at - start]) });
      count++;
    }
    const hidden = texts.length - count;
    return {
      before: numbers.map((at) => ({ start: at[start], count: at[end] - at[start] - hidden })),
      after: { start: start + 1, count },
      heading: lastHeading(result, spans[i - 1]?.end ?? 0, start, headingOf) ?? "",
      lines,
    };
  });
}

/** The number that the first line of each row has in one parent, and then the number after all. */
function lineNumbersIn(parent: number, rows: readonly Row[]): number[] {
  const numbers = [1];
  rows.forEach(({ newTo, lost }, at) => {
    const isKept = at < rows.length - 1 && !newTo.includes(parent);
    const lostCount = lost.filter(({ parents }) => parents.includes(parent)).length;
    numbers.push(numbers[at] + lostCount + Number(isKept));
  });
  return numbers;
}

/** In a combined diff, git's headings are shorter, and lose their last byte. */
function headingOf(line: Uint8Array): string | undefined {
  if (!startsWithName(line)) return undefined;
  const last = line.subarray(0, LONGEST_HEADING).findLastIndex((byte) => byte > 0x20);
  return decodeText(line.subarray(0, last));
}
