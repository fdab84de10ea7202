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
import { isAddedOnlyBy, type Slot, type Survey } from "./survey.ts";
import { BASE, labelOf, opposite, type Side, SIDES } from "./types.ts";

/** From the old directory to the new. */
type DirectoryRenames = Map<string, string>;

/** Moves the arrivals that have to follow a directory, in `survey` and in `arrivals` itself. */
export async function followDirectoryRenames(
  merging: Merging,
  survey: Survey,
  arrivals: readonly Arrival[],
): Promise<void> {
  const [ours, theirs] = SIDES.map((side) => findDirectoryRenames(merging, survey, arrivals, side));
  for (const directory of ours.keys()) if (theirs.delete(directory)) ours.delete(directory);
  await follow(merging, survey, arrivals.filter(({ side }) => side === SIDES[0]), theirs, ours);
  await follow(merging, survey, arrivals.filter(({ side }) => side === SIDES[1]), ours, theirs);
}

function findDirectoryRenames(
  { notes }: Merging,
  survey: Survey,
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
  { slots }: Survey,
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

async function follow(
  merging: Merging,
  survey: Survey,
  arrivals: readonly Arrival[],
  renames: DirectoryRenames,
  ownRenames: DirectoryRenames,
): Promise<void> {
  if (renames.size === 0) return;
  const { notes } = merging;
  const moves = arrivals.flatMap((arrival) => {
    const { path } = arrival;
    const from = [...ancestorPaths(path)].findLast((directory) => renames.has(directory));
    if (from === undefined) return [];
    const to = renames.get(from)!;
    if (!ownRenames.has(to)) {
      return [{ arrival, target: childPath(to, path.slice(from.length + 1)) }];
    }
    notes.push({ kind: "directoryRenameSkipped", path, from, to });
    return [];
  });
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
