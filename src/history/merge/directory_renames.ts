/**
 * A directory counts as renamed when one side removed it and most of its renamed files went to one
 * place. What the other side put into it then follows.
 *
 * @module
 */
import { ancestorPaths, childPath, lastName, parentPath } from "../../base/repo_path.ts";
import { compareText } from "../../base/text.ts";
import type { Merging } from "./file_merge.ts";
import type { Arrival } from "./side_renames.ts";
import { isAddedOnlyBy, type MergePaths, type Slot } from "./collect.ts";
import { BASE, labelOf, opposite, OURS, type Side, SIDES, THEIRS } from "./types.ts";

/** From the old directory to the new. */
type DirectoryRenames = Map<string, string>;

/** A file on its way to `target`, because its directory `from` became `to`. */
interface Move {
  arrival: Arrival;
  from: string;
  to: string;
  target: string;
}

/** Moves the arrivals that have to follow a directory, in `survey` and in `arrivals` itself. */
export async function followDirectoryRenames(
  merging: Merging,
  survey: MergePaths,
  arrivals: readonly Arrival[],
): Promise<void> {
  const [ours, theirs] = SIDES.map((side) => findDirectoryRenames(merging, survey, arrivals, side));
  for (const directory of ours.keys()) if (theirs.delete(directory)) ours.delete(directory);
  const ourMoves = movesOf(arrivals, OURS, theirs);
  const theirMoves = movesOf(arrivals, THEIRS, ours);
  await makeMoves(merging, survey, withoutChains(merging, ourMoves, ours, theirMoves));
  await makeMoves(merging, survey, withoutChains(merging, theirMoves, theirs, ourMoves));
}

function findDirectoryRenames(
  { notes }: Merging,
  survey: MergePaths,
  arrivals: readonly Arrival[],
  side: Side,
): DirectoryRenames {
  const renames: DirectoryRenames = new Map();
  for (const [from, votes] of Map.groupBy(votesOf(survey, arrivals, side), ([from]) => from)) {
    const [best, second] = [...Map.groupBy(votes, ([, to]) => to)]
      .sort(([, a], [, b]) => b.length - a.length);
    if (best[1].length === second?.[1].length) notes.push({ kind: "directorySplit", path: from });
    else renames.set(from, best[0]);
  }
  return renames;
}

/** A renamed file speaks for its directory, and for those above as long as the names in between stay. */
function* votesOf(
  { slots }: MergePaths,
  arrivals: readonly Arrival[],
  side: Side,
): Generator<[from: string, to: string]> {
  const receiving = new Set<string>();
  for (const { path, files, tellsDirectoryRename } of slots.values()) {
    if (tellsDirectoryRename && isAddedOnlyBy(opposite(side), files)) {
      receiving.add(parentPath(path));
    }
  }
  const isInQuestion = (slot: Slot | undefined) =>
    slot?.directories[BASE] && !slot.directories[side] &&
    (slot.tellsDirectoryRename || receiving.has(slot.path));

  for (const { side: mover, path, oldPath } of arrivals) {
    if (mover !== side || oldPath === undefined) continue;
    let [from, to] = [parentPath(oldPath), parentPath(path)];
    for (let isFirst = true; isInQuestion(slots.get(from)); isFirst = false) {
      if (isFirst || receiving.has(from)) yield [from, to];
      if (lastName(from) !== lastName(to)) break;
      [from, to] = [parentPath(from), parentPath(to)];
    }
  }
}

/** Each arrival of `side` goes with the innermost of its directories that was renamed. */
function movesOf(arrivals: readonly Arrival[], side: Side, renames: DirectoryRenames): Move[] {
  if (renames.size === 0) return [];
  return arrivals.filter((arrival) => arrival.side === side).flatMap((arrival) => {
    const from = [...ancestorPaths(arrival.path)].findLast((directory) => renames.has(directory));
    if (from === undefined) return [];
    const to = renames.get(from)!;
    return [{ arrival, from, to, target: childPath(to, arrival.path.slice(from.length + 1)) }];
  });
}

/** A file stays where one move would lead to another: its own, or one into its place. */
function withoutChains(
  { notes }: Merging,
  moves: readonly Move[],
  ownRenames: DirectoryRenames,
  otherMoves: readonly Move[],
): Move[] {
  const awaited = new Set(otherMoves.map(({ target }) => target));
  return moves.filter(({ arrival: { path }, from, to }) => {
    if (awaited.has(path)) return false;
    if (!ownRenames.has(to)) return true;
    notes.push({ kind: "directoryRenameSkipped", path: from, to, file: path });
    return false;
  });
}

async function makeMoves(
  merging: Merging,
  survey: MergePaths,
  moves: readonly Move[],
): Promise<void> {
  const { notes } = merging;
  for (const [path, rivals] of Map.groupBy(moves, ({ target }) => target)) {
    const [{ arrival }] = rivals;
    const target = await survey.reach(path);
    const sources = rivals.map(({ arrival }) => arrival.path).sort(compareText);
    if (target.files[arrival.side] || target.directories[arrival.side]) {
      notes.push({ kind: "locationTaken", path, sources });
    } else if (rivals.length > 1) notes.push({ kind: "locationShared", path, sources });
    else move(merging, arrival, survey.slots.get(arrival.path)!, target);
  }
}

function move({ options, notes }: Merging, arrival: Arrival, source: Slot, target: Slot): void {
  const { side } = arrival;
  const isDisputed = options.directoryRenames !== "move";
  notes.push({
    kind: isDisputed ? "fileLocation" : "pathUpdated",
    path: target.path,
    oldPath: source.path,
    renamedFrom: arrival.oldPath,
    addedIn: labelOf(options, side),
    directoryRenamedIn: labelOf(options, opposite(side)),
  });
  target.files[side] = source.files[side];
  target.origins[side] = source.path;
  target.isDisputed ||= isDisputed;
  source.files[side] = undefined;
  arrival.path = target.path;
}
