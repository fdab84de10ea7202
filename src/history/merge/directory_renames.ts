/**
 * A directory counts as renamed when one side removed it and most of its renamed files went to one
 * place. What the other side put into it then follows.
 *
 * @module
 */
import { ancestorPaths, baseName, childPath, parentPath } from "../../base/repo_path.ts";
import { compareText } from "../../base/text.ts";
import { isAddedOnlyBy, type MergeEntry, type MergePaths } from "./collect.ts";
import type { AddedFile } from "./side_renames.ts";
import {
  BASE,
  labelOf,
  type MergeState,
  opposite,
  OURS,
  type Side,
  SIDES,
  THEIRS,
} from "./types.ts";

/** From the old directory to the new. */
type DirectoryRenames = Map<string, string>;

/** A file on its way to `target`, because its directory `from` became `to`. */
interface Move {
  added: AddedFile;
  from: string;
  to: string;
  target: string;
}

/** Moves the added files whose directory was renamed, both in `paths` and in `addedFiles`. */
export async function followDirectoryRenames(
  state: MergeState,
  paths: MergePaths,
  addedFiles: readonly AddedFile[],
): Promise<void> {
  const [ours, theirs] = SIDES.map((side) => findDirectoryRenames(state, paths, addedFiles, side));
  for (const directory of ours.keys()) if (theirs.delete(directory)) ours.delete(directory);
  const ourMoves = movesOf(addedFiles, OURS, theirs);
  const theirMoves = movesOf(addedFiles, THEIRS, ours);
  await makeMoves(state, paths, withoutChains(state, ourMoves, ours, theirMoves));
  await makeMoves(state, paths, withoutChains(state, theirMoves, theirs, ourMoves));
}

function findDirectoryRenames(
  { notes }: MergeState,
  paths: MergePaths,
  addedFiles: readonly AddedFile[],
  side: Side,
): DirectoryRenames {
  const renames: DirectoryRenames = new Map();
  for (const [from, votes] of Map.groupBy(votesOf(paths, addedFiles, side), ([from]) => from)) {
    const [best, second] = [...Map.groupBy(votes, ([, to]) => to)]
      .sort(([, a], [, b]) => b.length - a.length);
    if (best[1].length === second?.[1].length) notes.push({ kind: "directorySplit", path: from });
    else renames.set(from, best[0]);
  }
  return renames;
}

/**
 * A renamed file counts as a rename of its directory, and of those above while their names match.
 */
function* votesOf(
  { entries }: MergePaths,
  addedFiles: readonly AddedFile[],
  side: Side,
): Generator<[from: string, to: string]> {
  const receiving = new Set<string>();
  for (const { path, files, needsDirectoryRenames } of entries.values()) {
    if (needsDirectoryRenames && isAddedOnlyBy(opposite(side), files)) {
      receiving.add(parentPath(path));
    }
  }
  const mayBeRenamed = (entry: MergeEntry | undefined) =>
    entry?.directories[BASE] && !entry.directories[side] &&
    (entry.needsDirectoryRenames || receiving.has(entry.path));

  for (const { side: renamedBy, path, oldPath } of addedFiles) {
    if (renamedBy !== side || oldPath === undefined) continue;
    let [from, to] = [parentPath(oldPath), parentPath(path)];
    for (let isFirst = true; mayBeRenamed(entries.get(from)); isFirst = false) {
      if (isFirst || receiving.has(from)) yield [from, to];
      if (baseName(from) !== baseName(to)) break;
      [from, to] = [parentPath(from), parentPath(to)];
    }
  }
}

/** Each file that `side` added goes with the innermost of its directories that was renamed. */
function movesOf(addedFiles: readonly AddedFile[], side: Side, renames: DirectoryRenames): Move[] {
  if (renames.size === 0) return [];
  return addedFiles.filter((added) => added.side === side).flatMap((added) => {
    const from = [...ancestorPaths(added.path)].findLast((directory) => renames.has(directory));
    if (from === undefined) return [];
    const to = renames.get(from)!;
    return [{ added, from, to, target: childPath(to, added.path.slice(from.length + 1)) }];
  });
}

/**
 * Drops the moves that would chain: into a directory that is itself renamed, or from a path that
 * another file moves to.
 */
function withoutChains(
  { notes }: MergeState,
  moves: readonly Move[],
  ownRenames: DirectoryRenames,
  otherMoves: readonly Move[],
): Move[] {
  const otherTargets = new Set(otherMoves.map(({ target }) => target));
  return moves.filter(({ added: { path }, from, to }) => {
    if (otherTargets.has(path)) return false;
    if (!ownRenames.has(to)) return true;
    notes.push({ kind: "directoryRenameSkipped", path: from, to, file: path });
    return false;
  });
}

async function makeMoves(
  state: MergeState,
  paths: MergePaths,
  moves: readonly Move[],
): Promise<void> {
  const { notes } = state;
  for (const [path, colliding] of Map.groupBy(moves, ({ target }) => target)) {
    const [{ added }] = colliding;
    const target = await paths.entryAt(path);
    const sources = colliding.map(({ added }) => added.path).sort(compareText);
    if (target.files[added.side] || target.directories[added.side]) {
      notes.push({ kind: "locationTaken", path, sources });
    } else if (colliding.length > 1) notes.push({ kind: "locationShared", path, sources });
    else move(state, added, paths.entries.get(added.path)!, target);
  }
}

function move(
  { options, notes }: MergeState,
  added: AddedFile,
  source: MergeEntry,
  target: MergeEntry,
): void {
  const { side } = added;
  const hasPathConflict = options.directoryRenames !== "move";
  notes.push({
    kind: hasPathConflict ? "fileLocation" : "pathUpdated",
    path: target.path,
    oldPath: source.path,
    renamedFrom: added.oldPath,
    addedIn: labelOf(options, side),
    directoryRenamedIn: labelOf(options, opposite(side)),
  });
  target.files[side] = source.files[side];
  target.origins[side] = source.path;
  target.hasPathConflict ||= hasPathConflict;
  source.files[side] = undefined;
  added.path = target.path;
}
