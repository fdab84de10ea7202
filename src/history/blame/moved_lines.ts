/** `-M` and `-C`: finds lines that a commit moved or copied, in files of its parent. */
import { diffWithoutContext, type LineDiffOptions } from "../diff/lines/diff.ts";
import type { Lines } from "../diff/lines/lines.ts";
import type { TreeFile } from "../tree/files.ts";
import { type Span, splitByEdits } from "./spans.ts";

export interface MoveSearch {
  /** The blamed file. */
  lines: Lines;
  /** The score, in letters and digits, that a run of lines needs to count as moved. */
  threshold: number;
  read(file: TreeFile): Promise<Uint8Array>;
  diff: LineDiffOptions;
}

/** A run of lines, with `source` counted in `file`. */
interface Move {
  span: Span;
  file: TreeFile;
}

/** Of each span, takes the run with the best score that `files` have, then searches the rest. */
export async function findMoves(
  { lines, threshold, read, diff }: MoveSearch,
  spans: readonly Span[],
  files: readonly TreeFile[],
): Promise<{ moves: Move[]; kept: Span[] }> {
  const textOf = ({ line, count }: Span) => lines.bytes(line, line + count);
  const scoreOf = (span: Span) => countAlphanumeric(textOf(span));
  const moves: Move[] = [];
  const kept: Span[] = [];
  while (spans.length > 0) {
    const candidates: Span[] = [];
    for (const span of spans) (scoreOf(span) >= threshold ? candidates : kept).push(span);
    const best = new Map<Span, Move & { score: number }>();
    for (const file of candidates.length > 0 ? files : []) {
      const content = await read(file);
      for (const whole of candidates) {
        const edits = diffWithoutContext(content, textOf(whole), diff);
        for (const span of splitByEdits([{ ...whole, source: 0 }], edits).passed) {
          const score = scoreOf(span);
          if (score >= (best.get(whole)?.score ?? threshold)) {
            best.set(whole, { span, file, score });
          }
        }
      }
    }
    for (const span of candidates) {
      if (best.has(span)) moves.push(best.get(span)!);
      else kept.push(span);
    }
    spans = [...best].flatMap(([whole, { span }]) => around(whole, span));
  }
  return { moves, kept };
}

/** What is left of `whole` before and after `part`. */
function around(whole: Span, part: Span): Span[] {
  const before = part.line - whole.line;
  const passed = before + part.count;
  return [
    { ...whole, count: before },
    {
      ...whole,
      line: whole.line + passed,
      source: whole.source + passed,
      count: whole.count - passed,
    },
  ].filter(({ count }) => count > 0);
}

function countAlphanumeric(text: Uint8Array): number {
  let count = 0;
  for (const byte of text) {
    const lower = byte | 0x20;
    if ((byte >= 0x30 && byte <= 0x39) || (lower >= 0x61 && lower <= 0x7a)) count++;
  }
  return count;
}
