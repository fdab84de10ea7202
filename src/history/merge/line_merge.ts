/**
 * Merges two edited versions of a file. Edits of one side are taken; where edits of both overlap or
 * touch, and differ, both versions are written between markers.
 *
 * @module
 */
import { ByteWriter } from "../../base/byte_writer.ts";
import { equalBytes } from "../../base/bytes.ts";
import { Lines } from "../diff/lines/lines.ts";
import { type DiffAlgorithm, diffLines } from "../diff/lines/diff.ts";
import { BASE, type ConflictStyle, OURS, type Side, SIDES, THEIRS, type Triple } from "./types.ts";

interface LineMergeOptions {
  labels: Triple<string>;
  markerSize: number;
  style: ConflictStyle;
  algorithm?: DiffAlgorithm;
  /** Writes one side of each conflict, or both, without markers. */
  favor?: "ours" | "theirs" | "union";
}

/** Conflicts with no more lines than this between them read better as one. */
const SHORTEST_GAP = 3;

type Span = readonly [start: number, end: number];

/** A place where the files differ. Between such places the result has our lines. */
interface MergeHunk {
  spans: Triple<Span>;
  /** Whose lines to take; absent in a conflict. */
  resolvedTo?: Side;
}

export function mergeLines(
  contents: Triple<Uint8Array>,
  options: LineMergeOptions,
): { data: Uint8Array; isClean: boolean } {
  const files = contents.map((data) => new Lines(data)) as Triple<Lines>;
  const { algorithm = "histogram" } = options;
  let hunks = findHunks(files, algorithm);
  if (options.style === "merge") {
    hunks = joinNear(hunks.flatMap((one) => refine(one, files, algorithm)));
  }
  if (options.style === "zdiff3") hunks = hunks.map((one) => trimAgreedEnds(one, files));

  const writer = new ByteWriter(contents[OURS].length + 256);
  let next = 0;
  for (const { spans, resolvedTo } of hunks) {
    writer.bytes(files[OURS].bytes(next, spans[OURS][0]));
    if (resolvedTo) writer.bytes(files[resolvedTo].bytes(...spans[resolvedTo]));
    else writeConflict(writer, files, spans, options);
    next = spans[OURS][1];
  }
  writer.bytes(files[OURS].bytes(next, files[OURS].count));
  const isClean = options.favor !== undefined || hunks.every(({ resolvedTo }) => resolvedTo);
  return { data: writer.finish(), isClean };
}

function findHunks(files: Triple<Lines>, algorithm: DiffAlgorithm): MergeHunk[] {
  const edits = SIDES
    .flatMap((side) =>
      diffLines(files[BASE], files[side], { algorithm }).map((edit) => ({ ...edit, side }))
    )
    .sort((a, b) => a.aStart - b.aStart);
  const hunks: MergeHunk[] = [];
  /** How far each file's line numbers have moved from the base's. */
  const shifts: Triple<number> = [0, 0, 0];
  for (let next = 0; next < edits.length;) {
    const first = next;
    const starts = shifts.map((shift) => edits[first].aStart + shift);
    let end = edits[first].aEnd;
    for (; next < edits.length && edits[next].aStart <= end; next++) {
      const { side, aEnd, bEnd } = edits[next];
      end = Math.max(end, aEnd);
      shifts[side] = bEnd - aEnd;
    }
    const spans = shifts.map((shift, i): Span => [starts[i], end + shift]) as Triple<Span>;
    const [one, other] = [edits[first], edits[next - 1]];
    const isSameEdit = next - first === 2 && one.aStart === other.aStart &&
      one.aEnd === other.aEnd && sidesAgree(files, spans);
    if (!isSameEdit) hunks.push({ spans, resolvedTo: one === other ? one.side : undefined });
  }
  return hunks;
}

function sidesAgree(files: Triple<Lines>, spans: Triple<Span>): boolean {
  return equalBytes(files[OURS].bytes(...spans[OURS]), files[THEIRS].bytes(...spans[THEIRS]));
}

/** Narrows a conflict to the lines in which the two sides differ from each other. */
function refine(hunk: MergeHunk, files: Triple<Lines>, algorithm: DiffAlgorithm): MergeHunk[] {
  const { spans, resolvedTo } = hunk;
  if (resolvedTo) return [hunk];
  const [ours, theirs] = SIDES.map((side) => new Lines(files[side].bytes(...spans[side])));
  if (ours.count === 0 || theirs.count === 0) return [hunk];
  const edits = diffLines(ours, theirs, { algorithm });
  if (edits.length === 0) return [{ spans, resolvedTo: OURS }];
  const [x, y] = [spans[OURS][0], spans[THEIRS][0]];
  return edits.map(({ aStart, aEnd, bStart, bEnd }) => ({
    spans: [spans[BASE], [x + aStart, x + aEnd], [y + bStart, y + bEnd]],
  }));
}

function joinNear(hunks: readonly MergeHunk[]): MergeHunk[] {
  const joined: MergeHunk[] = [];
  for (const hunk of hunks) {
    const last = joined.at(-1);
    const isNear = last && hunk.spans[OURS][0] - last.spans[OURS][1] <= SHORTEST_GAP;
    if (!isNear || last.resolvedTo || hunk.resolvedTo) joined.push(hunk);
    else for (const side of SIDES) last.spans[side] = [last.spans[side][0], hunk.spans[side][1]];
  }
  return joined;
}

function trimAgreedEnds(hunk: MergeHunk, files: Triple<Lines>): MergeHunk {
  if (hunk.resolvedTo) return hunk;
  let [, [x, xEnd], [y, yEnd]] = hunk.spans;
  const agree = (i: number, j: number) =>
    x < xEnd && y < yEnd && equalBytes(files[OURS].bytes(i), files[THEIRS].bytes(j));
  for (; agree(x, y); x++) y++;
  for (; agree(xEnd - 1, yEnd - 1); xEnd--) yEnd--;
  return { spans: [hunk.spans[BASE], [x, xEnd], [y, yEnd]] };
}

function writeConflict(
  writer: ByteWriter,
  files: Triple<Lines>,
  spans: Triple<Span>,
  { labels, markerSize, style, favor }: LineMergeOptions,
): void {
  const [base, ours, theirs] = files.map((file, i) => file.bytes(...spans[i]));
  const newline = wantsCrlf(files, spans) ? "\r\n" : "\n";
  function section(lines: Uint8Array): void {
    writer.bytes(lines);
    if (lines.length > 0 && lines.at(-1) !== 0x0a) writer.text(newline);
  }
  function marker(sign: string, label?: string): void {
    // A label comes from a path or a commit's subject, and must stay on its line.
    const title = label === undefined ? "" : ` ${label.replaceAll("\n", " ")}`;
    writer.text(sign.repeat(markerSize) + title + newline);
  }

  if (favor === "union") section(ours);
  if (favor) return void writer.bytes(favor === "ours" ? ours : theirs);
  marker("<", labels[OURS]);
  section(ours);
  if (style !== "merge") {
    marker("|", labels[BASE]);
    section(base);
  }
  marker("=");
  section(theirs);
  marker(">", labels[THEIRS]);
}

/** Markers end in CRLF if the base's first line does, and neither side has a bare LF above them. */
function wantsCrlf(files: Triple<Lines>, spans: Triple<Span>): boolean {
  const endingOf = (file: Lines, line: number) => {
    const bytes = file.bytes(line, Math.min(line + 1, file.count));
    return bytes.at(-1) !== 0x0a ? "none" : bytes.at(-2) === 0x0d ? "crlf" : "lf";
  };
  return endingOf(files[BASE], 0) === "crlf" &&
    SIDES.every((side) => endingOf(files[side], Math.max(0, spans[side][0] - 1)) !== "lf");
}
