/**
 * Draws the lines of history to the left of a log, exactly as git does. Each lane is a line on its
 * way down to a commit, and takes two cells. A commit is drawn in up to four steps:
 *
 *     | |  \       room is made for an octopus merge
 *     | *-. \      the commit
 *     | |\ \ \     a merge's lines fan out to its parents
 *     | |/ / /     lines move left, and those that lead to the same commit join
 *
 * @module
 */
import type { Oid } from "../../format/hash.ts";
import type { Output, Style } from "../output.ts";
import { type Lane, type Layout, layOut } from "./graph_layout.ts";

const PALETTE: readonly Style[] = [
  "red",
  "green",
  "yellow",
  "blue",
  "magenta",
  "cyan",
  "boldRed",
  "boldGreen",
  "boldYellow",
  "boldBlue",
  "boldMagenta",
  "boldCyan",
];

type RowKind = "plain" | "room" | "commit" | "fan" | "join";

export class Graph {
  readonly #out: Output;
  #layout: Layout = layOut([], "", [], () => "red");
  #color = PALETTE.length - 1;
  #mark = "*";
  #roomRows = 0;
  /** What is still to be drawn for this commit, the next first. */
  #steps: RowKind[] = [];
  #lastRow: RowKind = "plain";
  #previous: Layout = this.#layout;
  /** The lanes that the last joining row drew, by cell. */
  #lastJoin: (number | undefined)[] = [];

  constructor(out: Output) {
    this.#out = out;
  }

  /** In cells. Every row of a commit is this wide. */
  get width(): number {
    return this.#layout.width;
  }

  get isFinished(): boolean {
    return this.#steps.length === 0;
  }

  get isCommitDrawn(): boolean {
    return !this.#steps.includes("commit");
  }

  /** Moves on to the next commit. `parents` are those that will be drawn too. */
  add(oid: Oid, parents: readonly Oid[], mark = "*"): void {
    this.#previous = this.#layout;
    const layout = this.#layout = layOut(this.#layout.after, oid, parents, (isNewLine) => {
      if (isNewLine) this.#color = (this.#color + 1) % PALETTE.length;
      return PALETTE[this.#color];
    });
    const hasLanesToPush = layout.position < layout.before.length - 1;
    const room: RowKind[] = Array(hasLanesToPush ? 2 * layout.dashes : 0).fill("room");
    this.#steps = [...room, "commit"];
    if (parents.length > 1) this.#steps.push("fan");
    if (!this.#isSettled()) this.#steps.push("join");
    this.#mark = mark;
    this.#roomRows = 0;
  }

  nextRow(): string {
    const kind = this.#steps.shift();
    if (!kind) {
      return this.#fill(this.#layout.after.map((lane) => [this.#draw(lane, "|"), " "]).flat());
    }
    const draw = { room: this.#room, commit: this.#commit, fan: this.#fan, join: this.#join };
    const cells = draw[kind as keyof typeof draw].call(this);
    this.#lastRow = kind;
    return this.#fill(cells);
  }

  /** A row that may stand before a blank line: any but the commit's own. */
  spacerRow(): string {
    if (this.#steps[0] !== "commit") return this.nextRow();
    const { before, position, parents } = this.#layout;
    this.#lastRow = "plain";
    return this.#fill(before.flatMap((lane, i) => {
      const gap = i === position && parents.length > 2 ? 2 * (parents.length - 2) : 1;
      return [this.#draw(lane, "|"), ...blanks(gap)];
    }));
  }

  #room(): string[] {
    const { before, position } = this.#layout;
    const row = this.#roomRows++;
    const isSlanted = (i: number) =>
      i > position && (row > 0 || (this.#lastRow === "fan" && this.#previous.position < i));
    return before.flatMap((lane, i) => [
      this.#draw(lane, isSlanted(i) ? "\\" : "|"),
      ...blanks(i === position ? row + 1 : 1),
    ]);
  }

  #commit(): string[] {
    const { before, position, dashes, after, targets } = this.#layout;
    const cells = before.map((lane, i) => [this.#draw(lane, this.#strokeBesideCommit(i)), " "]);
    const reach = Array.from({ length: dashes }, (_, i) => {
      const lane = after[targets[2 * (position + i + 2)]!];
      return [this.#draw(lane, "-"), this.#draw(lane, i === dashes - 1 ? "." : "-")];
    });
    cells[position] = [this.#mark, ...reach.flat(), " "];
    return cells.flat();
  }

  /** A line that was slanting in the row above goes on slanting if it has further to go. */
  #strokeBesideCommit(i: number): string {
    const { position, growth, targets } = this.#layout;
    if (i > position && growth > 1) return "\\";
    if (i > position && growth === 1) {
      const wasPushed = this.#lastRow === "fan" && this.#previous.growth > 0;
      return wasPushed && this.#previous.position < i ? "\\" : "|";
    }
    const wasMoving = this.#lastRow === "join" && this.#lastJoin[2 * i + 1] === i;
    return wasMoving && (targets[2 * i] ?? -1) < i ? "/" : "|";
  }

  #fan(): string[] {
    const { before, after, position, parents, growth, leansLeft } = this.#layout;
    const firstParent = before.findIndex(({ oid }) => oid === parents[0]);
    const cells = before.map((lane, i) => {
      if (i > position) return [this.#draw(lane, growth > 0 ? "\\" : "|"), " "];
      if (leansLeft && i === position - 1) return [this.#draw(lane, "|")];
      const isCrossed = firstParent >= 0 && i > firstParent;
      return [this.#draw(lane, "|"), isCrossed ? this.#draw(before[firstParent], "_") : " "];
    });
    cells[position] = parents.flatMap((oid, i) => {
      const stroke = "/|"[leansLeft ? i : i + 1] ?? "\\";
      const cell = this.#draw(after.find((lane) => lane.oid === oid)!, stroke);
      return stroke === "\\" && (growth > 0 || i < parents.length - 1) ? [cell, " "] : [cell];
    });
    if (growth === 0) cells[position].push(" ");
    return cells.flat();
  }

  /** Moves every line that is not in its place one step left; one of them may go further, as `_`. */
  #join(): string[] {
    const layout = this.#layout;
    const { moved, runner } = moveLeft(layout.targets);
    this.#lastJoin = [...moved];
    const cells = Array.from(moved, (target, cell) => {
      if (target === undefined) return " ";
      const lane = layout.after[target];
      if (cell === 2 * target) return this.#draw(lane, "|");
      return this.#draw(lane, target === runner?.target && cell !== runner.cell - 1 ? "_" : "/");
    });
    // Only the left end of a run goes on into the next row.
    let isRunning = false;
    moved.forEach((target, cell) => {
      if (!runner || target === undefined || cell === 2 * target) return;
      const isRun = target === runner.target && cell !== runner.cell - 1;
      if (isRun ? cell !== 2 * target + 3 : isRunning && cell < runner.cell) {
        moved[cell] = undefined;
      }
      isRunning ||= isRun;
    });
    layout.targets = moved;
    if (!this.#isSettled()) this.#steps.push("join");
    return cells;
  }

  #isSettled(): boolean {
    return this.#layout.targets.every((target, cell) =>
      target === undefined || target === cell >> 1
    );
  }

  #draw(lane: Lane, stroke: string): string {
    return this.#out.paint(lane.style, stroke);
  }

  #fill(cells: readonly string[]): string {
    return cells.join("") + " ".repeat(Math.max(0, this.width - cells.length));
  }
}

function blanks(count: number): string[] {
  return Array(count).fill(" ");
}

function moveLeft(
  targets: Layout["targets"],
): { moved: Layout["targets"]; runner?: { cell: number; target: number } } {
  const moved: Layout["targets"] = Array(targets.length).fill(undefined);
  let runner: { cell: number; target: number } | undefined;
  targets.forEach((target, cell) => {
    if (target === undefined) return;
    if (cell === 2 * target) return void (moved[cell] = target);
    if (moved[cell - 1] === target) return;
    const isCrossing = moved[cell - 1] !== undefined;
    moved[cell - (isCrossing ? 2 : 1)] = target;
    if (runner) return;
    runner = { cell: isCrossing ? cell - 1 : cell, target };
    for (let at = 2 * target + 3; at < cell - 2; at += 2) moved[at] = target;
  });
  if (moved.at(-1) === undefined) moved.pop();
  return { moved, runner };
}
