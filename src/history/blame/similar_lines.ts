/**
 * For a commit that blame ignores, such as a reformatting: which older line each changed line is a
 * new form of. Lines are alike by the pairs of neighbouring characters that they share. That
 * measure is git's; the guesses can still differ from git's where several lines are much alike.
 *
 * @module
 */
import type { Region } from "../diff/lines/comparison.ts";
import type { Lines } from "../diff/lines/lines.ts";
import { continues, firstEditPast, type Span, type SplitSpans } from "./spans.ts";

/** How far from its proportional place in an edit a line's older form is looked for. */
const MAX_DISTANCE = 10;
/** How many pairs a line must share with one outside its edit. */
const MIN_SHARED_ELSEWHERE = 10;
/** How many lines away that one may be, which keeps the cost in proportion to the file. */
const MAX_DISTANCE_ELSEWHERE = 2000;

/** The sorted character pairs of a line, by its number. */
type PairsOf = (line: number) => Uint16Array;

/** `spans` must lie inside `edits`. Those with no similar older line are kept, as unblamable. */
export function passSimilarLines(
  spans: readonly Span[],
  edits: readonly Region[],
  older: Lines,
  newer: Lines,
): SplitSpans {
  const [a, b] = [characterPairs(older), characterPairs(newer)];
  const matches = new Map<Region, Map<number, number>>();
  const split: SplitSpans = { passed: [], kept: [] };
  for (const span of spans) {
    for (let i = 0; i < span.count; i++) {
      const at = span.source + i;
      const edit = edits[firstEditPast(edits, at)];
      const source = matches.getOrInsertComputed(edit, () => matchInOrder(edit, a, b)).get(at) ??
        matchElsewhere(b(at), at, a, older.count);
      const mark = source === undefined
        ? { unblamable: true } as const
        : { ignored: true } as const;
      const one = { ...span, ...mark, line: span.line + i, source: source ?? at, count: 1 };
      const list = source === undefined ? split.kept : split.passed;
      const last = list.at(-1);
      if (last && continues(last, one)) last.count++;
      else list.push(one);
    }
  }
  return split;
}

/** Pairs the lines of an edit, the most certain matches first, so that no two matches cross. */
function matchInOrder(edit: Region, a: PairsOf, b: PairsOf): Map<number, number> {
  const { aStart, aEnd, bStart, bEnd } = edit;
  const choices = Array.from({ length: bEnd - bStart }, (_, i) => {
    const place = aStart + Math.floor((i + 0.5) * (aEnd - aStart) / (bEnd - bStart));
    const ranked = numbers(
      Math.max(aStart, place - MAX_DISTANCE),
      Math.min(aEnd, place + MAX_DISTANCE + 1),
    )
      .map((source) => ({ source, score: sharedPairs(a(source), b(bStart + i)) }))
      .filter(({ score }) => score > 0)
      .sort((x, y) => y.score - x.score || Math.abs(x.source - place) - Math.abs(y.source - place));
    const certainty = 2 * (ranked[0]?.score ?? 0) - (ranked[1]?.score ?? 0);
    return { line: bStart + i, ranked, certainty };
  });
  const matched = new Map<number, number>();
  // Matches stay within MAX_DISTANCE of their places, so only those this near can cross.
  const near = Math.ceil((2 * MAX_DISTANCE + 1) * (bEnd - bStart) / Math.max(1, aEnd - aStart));
  const nearest = (line: number, step: number) => {
    for (let i = 1; i <= near; i++) if (matched.has(line + i * step)) return line + i * step;
    return -1;
  };
  for (const { line, ranked } of choices.sort((x, y) => y.certainty - x.certainty)) {
    if (ranked.length === 0) continue;
    const least = matched.get(nearest(line, -1)) ?? aStart;
    const most = matched.get(nearest(line, 1)) ?? aEnd;
    const best = ranked.find(({ source }) => source >= least && source <= most);
    if (best) matched.set(line, best.source);
  }
  return matched;
}

/** The older line that is most like `pairs`, and of several the nearest to `line`. */
function matchElsewhere(
  pairs: Uint16Array,
  line: number,
  a: PairsOf,
  count: number,
): number | undefined {
  if (pairs.length < MIN_SHARED_ELSEWHERE) return undefined;
  let best: number | undefined;
  let most = MIN_SHARED_ELSEWHERE;
  const end = Math.min(count, line + MAX_DISTANCE_ELSEWHERE);
  for (let source = Math.max(0, line - MAX_DISTANCE_ELSEWHERE); source < end; source++) {
    const shared = sharedPairs(a(source), pairs);
    const isNearer = best === undefined || Math.abs(source - line) <= Math.abs(best - line);
    if (shared > most || (shared === most && isNearer)) [best, most] = [source, shared];
  }
  return best;
}

function numbers(start: number, end: number): number[] {
  return Array.from({ length: end - start }, (_, i) => start + i);
}

/** Letter case does not count, nor does the kind or amount of white space. */
function characterPairs(lines: Lines): PairsOf {
  const known: Uint16Array[] = [];
  const fold = (byte: number) =>
    byte <= 0x20 ? 0 : byte >= 0x41 && byte <= 0x5a ? byte | 0x20 : byte;
  return (line) =>
    known[line] ??= Uint16Array.from(
      [...lines.bytes(line), 0].map((byte, i, all) => fold(all[i - 1] ?? 0) << 8 | fold(byte))
        .filter((pair) => pair !== 0),
    ).sort();
}

function sharedPairs(a: Uint16Array, b: Uint16Array): number {
  let shared = 0;
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    const order = a[i] - b[j];
    if (order === 0) shared++;
    if (order <= 0) i++;
    if (order >= 0) j++;
  }
  return shared;
}
