/**
 * Chooses among the positions of a block of changed lines by how they look. A position cuts the file
 * twice, above the block and below it, and a good cut is next to blank lines and before text that is
 * little indented.
 *
 * The heuristic is git's `diff.indentHeuristic`, and Michael Haggerty fitted its weights.
 *
 * @module
 */
import type { Lines } from "./lines.ts";
import type { Placement } from "./slide.ts";

const HIGHEST_RISE = 100;
const DEEPEST_INDENT = 200;
/** This many blank lines in a row count as text that is not indented. */
const MOST_BLANKS = 20;
/** The indent of a blank line, and of what lies beyond the file. */
const NO_TEXT = -1;

const PENALTY = {
  blankAbove: -30,
  blankBelow: -24,
  startOfFile: 1,
  endOfFile: 21,
  /** For the deeper of two positions, however much deeper it is. */
  deeperPosition: 60,
};

/** The penalty for a change of indent across a cut. A `valley` is an outdent before an indent. */
const STEP_PENALTY = {
  tight: { indent: -4, valley: 24, outdent: 23 },
  withBlanks: { indent: 10, valley: 17, outdent: 17 },
};

export function indentHeuristic(file: Lines): Placement {
  let outline: Outline | undefined;
  return (highest, lowest, length) => {
    outline ??= new Outline(file);
    const first = Math.max(highest, lowest - Math.min(length + 1, HIGHEST_RISE));
    let best = { start: first, depth: 0, penalty: Infinity };
    // Being better is not transitive, so the order of the comparisons is part of the rule.
    for (let start = first; start <= lowest; start++) {
      const [top, bottom] = [outline.cutAbove(start), outline.cutAbove(start + length)];
      const [depth, penalty] = [top.depth + bottom.depth, top.penalty + bottom.penalty];
      const depthPenalty = PENALTY.deeperPosition * Math.sign(depth - best.depth);
      if (penalty + depthPenalty <= best.penalty) best = { start, depth, penalty };
    }
    return best.start;
  };
}

/** The lines of a file that have text, between one for each edge. All others are blank. */
class Outline {
  readonly #lines: Int32Array;
  readonly #indents: Int16Array;
  /** For each line, and for the end of the file, the first entry that is not above it. */
  readonly #entryFrom: Int32Array;

  constructor(file: Lines) {
    const lines = this.#lines = new Int32Array(file.count + 2);
    const indents = this.#indents = new Int16Array(file.count + 2).fill(NO_TEXT);
    const entryFrom = this.#entryFrom = new Int32Array(file.count + 1);
    lines[0] = -1;
    let entry = 1;
    for (let line = 0; line < file.count; line++) {
      entryFrom[line] = entry;
      indents[entry] = indentOf(file, line);
      if (indents[entry] !== NO_TEXT) lines[entry++] = line;
    }
    entryFrom[file.count] = entry;
    lines[entry] = file.count;
  }

  cutAbove(line: number): { depth: number; penalty: number } {
    const [lines, indents, end] = [this.#lines, this.#indents, this.#entryFrom.length - 1];
    const entry = this.#entryFrom[line];
    const hasText = line < end && lines[entry] === line;
    const next = hasText ? entry + 1 : entry;

    const blanksAbove = Math.min(line - lines[entry - 1] - 1, MOST_BLANKS);
    const blanksToNext = line < end ? Math.min(lines[next] - line - 1, MOST_BLANKS) : 0;
    const blanksBelow = hasText ? 0 : blanksToNext + 1;
    const above = blanksAbove < MOST_BLANKS ? indents[entry - 1] : 0;
    const following = blanksToNext < MOST_BLANKS ? indents[next] : 0;
    const depth = hasText ? indents[entry] : following;

    let penalty = blanksAbove * PENALTY.blankAbove + blanksBelow * PENALTY.blankBelow;
    if (line === 0) penalty += PENALTY.startOfFile;
    if (line === end) penalty += PENALTY.endOfFile;
    if (depth !== NO_TEXT && above !== NO_TEXT && depth !== above) {
      const step = depth > above ? "indent" : following > depth ? "valley" : "outdent";
      penalty += STEP_PENALTY[blanksAbove + blanksBelow > 0 ? "withBlanks" : "tight"][step];
    }
    return { depth, penalty };
  }
}

function indentOf({ data, starts }: Lines, line: number): number {
  let columns = 0;
  for (let at = starts[line]; at < starts[line + 1]; at++) {
    if (data[at] === 0x20) columns++;
    else if (data[at] === 0x09) columns += 8 - columns % 8;
    else if (data[at] !== 0x0d && data[at] !== 0x0a) return columns;
    if (columns >= DEEPEST_INDENT) return DEEPEST_INDENT;
  }
  return NO_TEXT;
}
