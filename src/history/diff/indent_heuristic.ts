/**
 * Guesses from indentation and blank lines where a person would have a block begin and end. The
 * weights are those that Michael Haggerty fitted to human choices for git's `diff.indentHeuristic`.
 *
 * @module
 */
import type { Lines } from "./lines.ts";
import type { ChooseEnd } from "./slide.ts";

/** What counts against a cut between two lines. A pair is without and with a blank line at it. */
const PENALTY = {
  startOfFile: 1,
  endOfFile: 21,
  blankAbove: -30,
  blankBelow: -24,
  intoBlock: [-4, 10],
  betweenBlocks: [24, 17],
  outOfBlock: [23, 17],
  /** For the one of two placings whose cuts are indented more, by however much. */
  deeper: 60,
} as const;

const FURTHEST_SLIDE = 100;
const MOST_BLANKS = 20;
const DEEPEST_INDENT = 200;
const NO_TEXT = -1;

interface Cost {
  indent: number;
  penalty: number;
}

export function indentHeuristic(lines: Lines): ChooseEnd {
  return (size, highest, lowest) => {
    let best: Cost & { end: number } | undefined;
    const first = Math.max(highest, lowest - size - 1, lowest - FURTHEST_SLIDE);
    for (let end = first; end <= lowest; end++) {
      const [top, bottom] = [costOfCut(lines, end - size), costOfCut(lines, end)];
      const cost = { indent: top.indent + bottom.indent, penalty: top.penalty + bottom.penalty };
      if (!best || !isWorse(cost, best)) best = { ...cost, end };
    }
    return best!.end;
  };
}

function isWorse(a: Cost, b: Cost): boolean {
  return PENALTY.deeper * Math.sign(a.indent - b.indent) + a.penalty > b.penalty;
}

/** The cost of a cut just above `line`. */
function costOfCut(lines: Lines, line: number): Cost {
  const above = nearestText(lines, line - 1, -1);
  const following = nearestText(lines, line + 1, 1);
  const ownIndent = line < lines.count ? indentOf(lines.bytes(line)) : NO_TEXT;
  const blanksBelow = ownIndent === NO_TEXT ? following.blanks + 1 : 0;
  const indent = ownIndent === NO_TEXT ? following.indent : ownIndent;

  let penalty = PENALTY.blankAbove * above.blanks + PENALTY.blankBelow * blanksBelow;
  if (line === 0) penalty += PENALTY.startOfFile;
  if (line >= lines.count) penalty += PENALTY.endOfFile;
  if (indent !== NO_TEXT && above.indent !== NO_TEXT && indent !== above.indent) {
    const outward = following.indent > indent ? PENALTY.betweenBlocks : PENALTY.outOfBlock;
    const step = indent > above.indent ? PENALTY.intoBlock : outward;
    penalty += step[above.blanks + blanksBelow > 0 ? 1 : 0];
  }
  return { indent, penalty };
}

function nearestText(lines: Lines, from: number, step: 1 | -1): { blanks: number; indent: number } {
  for (let blanks = 0; blanks < MOST_BLANKS; blanks++) {
    const line = from + step * blanks;
    if (line < 0 || line >= lines.count) return { blanks, indent: NO_TEXT };
    const indent = indentOf(lines.bytes(line));
    if (indent !== NO_TEXT) return { blanks, indent };
  }
  return { blanks: MOST_BLANKS, indent: 0 };
}

function indentOf(line: Uint8Array): number {
  let columns = 0;
  for (const byte of line) {
    if (byte === 0x20) columns++;
    else if (byte === 0x09) columns += 8 - columns % 8;
    else if (byte !== 0x0a && byte !== 0x0d) return columns;
    if (columns >= DEEPEST_INDENT) return DEEPEST_INDENT;
  }
  return NO_TEXT;
}
