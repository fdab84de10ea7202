/**
 * Draws the lines of history to the left of a log. Each lane holds a line on its way down to a
 * commit, and a line moves by at most one lane in a row:
 *
 *     | * |        the commit takes over its lane for its first parent
 *     | |\ \       each further parent forks off, and pushes the other lines aside
 *     | |\| |      but a merge of the very next line just joins it
 *     | |/ /       lines drift left, to join one to the same commit or to close a gap
 *     |/| |        a slant that goes on in the next row has crossed a line, not joined it
 *
 * @module
 */
import type { Oid } from "../../format/hash.ts";
import { type Output, RESET } from "../output.ts";

interface Line {
  /** The commit that it leads to. */
  oid: Oid;
  /** The escape sequence of its colour, if it has one. */
  color: string;
  lane: number;
}

export class Graph {
  /** In cells, two to a lane. Every row of a commit is this wide. */
  width = 0;
  readonly #colors: readonly string[];
  #isCommitDrawn = true;
  /** The lines below the rows in `#rows`, one in each lane. */
  #lines: Line[] = [];
  #linesAbove: readonly Line[] = [];
  /** What is still to be drawn for this commit. */
  #rows: string[] = [];
  #linesStarted = 0;

  constructor(out: Output) {
    this.#colors = out.palette?.graphColors() ?? [""];
  }

  get isFinished(): boolean {
    return this.#rows.length === 0;
  }

  /** Moves on to the next commit. `parents` are those that will be drawn too. */
  add(oid: Oid, parents: readonly Oid[], mark = "*"): void {
    const above = this.#linesAbove = this.#lines;
    const own = above.find((line) => line.oid === oid) ?? this.#startLine(oid, above.length);
    const others = above.filter((line) => line !== own);
    const mergesNextLine = parents.length === 2 && others[own.lane]?.oid === parents[1];
    const forks = mergesNextLine ? [] : parents.slice(1);
    this.width = 2 * (others.length + 1 + forks.length);
    this.#isCommitDrawn = false;

    const cells = this.#cells(others);
    cells[2 * own.lane] = mark;
    this.#rows = [cells.join("")];
    this.#lines = parents.length === 0
      ? others
      : others.toSpliced(own.lane, 0, { ...own, oid: parents[0] });
    forks.forEach((parent, i) => this.#fork(parent, own.lane + i));
    if (mergesNextLine) this.#join(others[own.lane]);
    this.#driftLeft();
  }

  nextRow(): string {
    this.#isCommitDrawn = true;
    return this.#rows.shift() ?? this.#cells(this.#lines).join("");
  }

  /** A row that may stand before a blank line: any but the commit's own. */
  spacerRow(): string {
    return this.#isCommitDrawn ? this.nextRow() : this.#cells(this.#linesAbove).join("");
  }

  #startLine(oid: Oid, lane: number): Line {
    return { oid, lane, color: this.#colors[this.#linesStarted++ % this.#colors.length] };
  }

  #fork(parent: Oid, lane: number): void {
    const forked = this.#startLine(parent, lane);
    const lines = this.#lines.toSpliced(lane + 1, 0, forked);
    this.#move(lines, (line) => line === forked || line.lane > lane ? 1 : 0);
  }

  #join({ lane, color }: Line): void {
    const stroke = paint(color, "\\");
    this.#rows.push(this.#cells(this.#lines).with(2 * lane - 1, stroke).join(""));
  }

  #driftLeft(): void {
    const homes = new Map<Oid, Line>();
    for (const line of this.#lines) {
      if (!homes.has(line.oid)) homes.set(line.oid, { ...line, lane: homes.size });
    }
    const isAway = (line: Line) => line.lane > homes.get(line.oid)!.lane;
    while (this.#lines.some(isAway)) this.#move(this.#lines, (line) => isAway(line) ? -1 : 0);
    this.#lines = [...homes.values()];
  }

  #move(lines: readonly Line[], stepOf: (line: Line) => number): void {
    this.#rows.push(this.#cells(lines, stepOf).join(""));
    this.#lines = lines.map((line) => ({ ...line, lane: line.lane + stepOf(line) }));
  }

  /** A line that moves is drawn in the cell between its two lanes. */
  #cells(lines: readonly Line[], stepOf: (line: Line) => number = () => 0): string[] {
    const cells = new Array<string>(this.width).fill(" ");
    for (const line of lines.toReversed()) {
      const step = stepOf(line);
      cells[2 * line.lane + step] = paint(line.color, "/|\\"[step + 1]);
    }
    return cells;
  }
}

function paint(color: string, stroke: string): string {
  return color ? color + stroke + RESET : stroke;
}
