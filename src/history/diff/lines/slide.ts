/**
 * Where a block of changed lines is shown. A block says the same one line higher if the line above
 * it equals its last, and one lower if the line below it equals its first. Blocks that can be made
 * to touch are joined. Each then takes its lowest position opposite a change in the other file;
 * failing that, the one that a `Placement` chooses, or the lowest.
 *
 * The rule is that of git's xdiff, after GNU diff.
 *
 * @module
 */

/** Chooses the first line, from `highest` to `lowest`, for a block of `length` lines. */
export type Placement = (highest: number, lowest: number, length: number) => number;

/** A maximal run of changed lines. */
interface Block {
  start: number;
  end: number;
  /** How many unchanged lines precede it. Blocks with the same offset in both files are opposite. */
  offset: number;
}

/** Moves the marks in `changed`, which belong to `lines`, to where their blocks are shown. */
export function slideBlocks(
  lines: Int32Array,
  changed: Uint8Array,
  changedInOther: Uint8Array,
  placement?: Placement,
): void {
  const hasOpposite = new Uint8Array(lines.length + 1);
  for (let line = 0, offset = 0; line < changedInOther.length; line++) {
    if (changedInOther[line]) hasOpposite[offset] = 1;
    else offset++;
  }
  const waiting = blocksOf(changed).reverse();
  const placed: Block[] = [];
  while (waiting.length > 0) {
    const { lowest, rise } = joinNeighbours(lines, waiting.pop()!, placed, waiting);
    const { start, end, offset } = lowest;
    let by = 0;
    while (by <= rise && !hasOpposite[offset - by]) by++;
    if (by > rise) by = rise && placement ? start - placement(start - rise, start, end - start) : 0;
    placed.push(shifted(lowest, -by));
  }
  changed.fill(0);
  for (const { start, end } of placed) for (let line = start; line < end; line++) changed[line] = 1;
}

/** Lists the blocks. Most are short, and for those a loop beats calls of `indexOf` and `fill`. */
function blocksOf(changed: Uint8Array): Block[] {
  const blocks: Block[] = [];
  for (let line = 0, offset = 0; line < changed.length; line++, offset++) {
    const start = line;
    while (line < changed.length && changed[line]) line++;
    if (line > start) blocks.push({ start, end: line, offset });
  }
  return blocks;
}

/**
 * Takes into `block` every neighbour that it can reach, those above first. The nearest ones are the
 * last of `above` and `below`. Returns its `lowest` position, and how far it can `rise` from there.
 */
function joinNeighbours(
  lines: Int32Array,
  block: Block,
  above: Block[],
  below: Block[],
): { lowest: Block; rise: number } {
  while (true) {
    const rise = roomAbove(lines, block, above.at(-1)?.end);
    if (block.start - rise === above.at(-1)?.end) {
      block = endingAt(above.pop()!, block.end - rise);
      continue;
    }
    let lowest = lowestOf(lines, block, below.at(-1)?.start);
    if (lowest.end !== below.at(-1)?.start) return { lowest, rise: rise + lowest.end - block.end };
    while (lowest.end === below.at(-1)?.start) {
      lowest = lowestOf(lines, endingAt(lowest, below.pop()!.end), below.at(-1)?.start);
    }
    block = lowest;
  }
}

/** How many lines higher the block can be: as far as the file repeats with the block's length. */
function roomAbove(lines: Int32Array, { start, end }: Block, bound = 0): number {
  let room = 0;
  while (start - room > bound && lines[start - room - 1] === lines[end - room - 1]) room++;
  return room;
}

function lowestOf(lines: Int32Array, block: Block, bound = lines.length): Block {
  let room = 0;
  while (block.end + room < bound && lines[block.start + room] === lines[block.end + room]) room++;
  return shifted(block, room);
}

function shifted(block: Block, by: number): Block {
  if (by === 0) return block;
  return { start: block.start + by, end: block.end + by, offset: block.offset + by };
}

function endingAt({ start, offset }: Block, end: number): Block {
  return { start, end, offset };
}
