/** Where the lines of a history graph come from and go to, around one commit. */
import type { Oid } from "../../format/hash.ts";
import type { Style } from "../output.ts";

/** A line on its way down to a commit. */
export interface Lane {
  oid: Oid;
  style: Style;
}

export interface Layout {
  /** The lanes above the commit and below it. No two lead to the same commit. */
  before: readonly Lane[];
  after: Lane[];
  /** The commit's lane; one past the last if no line leads to it. */
  position: number;
  parents: readonly Oid[];
  /** For each cell of the row below the commit that holds a line, its lane in `after`. */
  targets: (number | undefined)[];
  width: number;
  /** Whether a merge's first parent is on a lane to its left, so that its fan starts with `/`. */
  leansLeft: boolean;
  /** By how many lanes a merge pushes the lines on its right aside; -1 if it joins the next one. */
  growth: number;
  /** How many parents of an octopus merge are reached by dashes. */
  dashes: number;
}

/** `nextStyle` gives the current colour, after moving on to the next if a new line starts. */
export function layOut(
  before: readonly Lane[],
  commit: Oid,
  parents: readonly Oid[],
  nextStyle: (isNewLine: boolean) => Style,
): Layout {
  const known = before.findIndex(({ oid }) => oid === commit);
  const position = known < 0 ? before.length : known;
  const styles = new Map(before.map(({ oid, style }) => [oid, style]));
  const lanes = new Map<Oid, number>();
  const layout: Layout = {
    before,
    after: [],
    position,
    parents,
    targets: [],
    width: 0,
    leansLeft: false,
    growth: 0,
    dashes: 0,
  };

  function laneFor(oid: Oid, style: Style): number {
    return lanes.getOrInsertComputed(
      oid,
      () => layout.after.push({ oid, style: styles.get(oid) ?? style }) - 1,
    );
  }

  function place(lane: number): void {
    if (layout.growth > 0 && layout.targets[layout.width - 2] === lane) layout.growth = -1;
    else layout.targets[(layout.width += 2) - 2] = lane;
  }

  function placeFirstOfMerge(lane: number): void {
    const distance = position - lane;
    layout.leansLeft = distance > 0;
    layout.growth = parents.length - (layout.leansLeft ? 2 : 1);
    layout.dashes = Math.max(0, layout.growth - 1);
    if (layout.leansLeft) layout.targets[layout.width - Math.max(1, 2 * distance - 3)] = lane;
    else layout.targets[(layout.width += 2) - 2] = lane;
  }

  for (const { oid, style } of before.slice(0, position)) place(laneFor(oid, style));
  parents.forEach((oid, i) => {
    const lane = laneFor(oid, nextStyle(parents.length > 1 || known < 0));
    if (i === 0 && parents.length > 1) placeFirstOfMerge(lane);
    else place(lane);
  });
  if (parents.length === 0) layout.width += 2;
  for (const { oid, style } of before.slice(position + 1)) place(laneFor(oid, style));
  return layout;
}
