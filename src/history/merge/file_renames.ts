import { compareText } from "../../base/text.ts";
import { isRegularFile } from "../../format/object/tree.ts";
import { isSameVersion } from "../diff/trees.ts";
import type { MergeEntry, MergePaths } from "./collect.ts";
import { mergeFile } from "./file_merge.ts";
import type { AddedFile } from "./side_renames.ts";
import {
  BASE,
  labelOf,
  type MergeState,
  opposite,
  OURS,
  type Side,
  THEIRS,
  type Triple,
} from "./types.ts";

/** Brings the versions of each renamed file together at its new path. */
export async function followFileRenames(
  state: MergeState,
  { entries }: MergePaths,
  addedFiles: readonly AddedFile[],
): Promise<void> {
  const renames = addedFiles.filter(({ oldPath }) => oldPath !== undefined)
    .sort((a, b) => compareText(a.oldPath!, b.oldPath!) || a.side - b.side);
  for (const [oldPath, [first, second]] of Map.groupBy(renames, ({ oldPath }) => oldPath!)) {
    const [source, target] = [entries.get(oldPath)!, entries.get(first.path)!];
    if (!second) await renamedOnce(state, first.side, source, target);
    else if (second.path !== first.path) {
      await renamedOneToTwo(state, source, target, entries.get(second.path)!);
    } else {
      // Both sides chose the same name, so the conflict markers need not tell the paths apart.
      target.files[BASE] = source.files[BASE];
      source.files[BASE] = undefined;
    }
  }
}

async function renamedOnce(
  state: MergeState,
  side: Side,
  source: MergeEntry,
  target: MergeEntry,
): Promise<void> {
  const { options, notes } = state;
  const other = opposite(side);
  const stayed = source.files[other];
  if (!stayed) {
    target.hasPathConflict = true;
    notes.push({
      kind: "renameDelete",
      path: target.path,
      oldPath: source.path,
      renamedIn: labelOf(options, side),
      deletedIn: labelOf(options, other),
    });
    // If the other side has a file at the new path, the two conflict as add/add.
    if (target.files[other]) source.files[BASE] = undefined;
    else moveVersion(BASE, source, target);
  } else if (isRegularFile(stayed.mode) !== isRegularFile(target.files[side]!.mode)) {
    // The other side deleted the file, and put something unrelated in its place.
    moveVersion(BASE, source, target);
  } else if (target.files[other]) await renamedOntoAnother(state, side, source, target);
  else {
    moveVersion(BASE, source, target);
    moveVersion(other, source, target);
  }
}

function moveVersion(position: typeof BASE | Side, source: MergeEntry, target: MergeEntry): void {
  target.files[position] = source.files[position];
  target.origins[position] = source.path;
  source.files[position] = undefined;
}

/** The renamed file is merged first, and then meets the other side's file as an addition. */
async function renamedOntoAnother(
  state: MergeState,
  side: Side,
  source: MergeEntry,
  target: MergeEntry,
): Promise<void> {
  const [ours, theirs] = side === OURS ? [target, source] : [source, target];
  const { version, isClean } = await mergeRenamed(state, source, ours, theirs);
  if (!isClean) {
    state.notes.push({ kind: "renameCollision", path: target.path, oldPath: source.path });
  }
  target.files[side] = version;
  source.files[BASE] = source.files[opposite(side)] = undefined;
}

/** In a rename/rename conflict both new paths get the merged content; the old keeps the base. */
async function renamedOneToTwo(
  state: MergeState,
  source: MergeEntry,
  ours: MergeEntry,
  theirs: MergeEntry,
): Promise<void> {
  const { version, isClean } = await mergeRenamed(state, source, ours, theirs);
  const isUnmergeable = !isClean && isSameVersion(version, ours.files[OURS]);
  ours.files[OURS] = version;
  if (!isUnmergeable) theirs.files[THEIRS] = version;
  source.hasPathConflict = ours.hasPathConflict = theirs.hasPathConflict = true;
  const { labels } = state.options;
  state.notes.push({
    kind: "renameRename",
    path: source.path,
    ourPath: ours.path,
    theirPath: theirs.path,
    ours: labels.ours,
    theirs: labels.theirs,
  });
}

function mergeRenamed(
  state: MergeState,
  ...entries: Triple<MergeEntry>
): ReturnType<typeof mergeFile> {
  const [base, ours, theirs] = entries;
  return mergeFile(state, {
    path: base.path,
    base: base.files[BASE],
    ours: ours.files[OURS]!,
    theirs: theirs.files[THEIRS]!,
    origins: [base.path, ours.path, theirs.path],
    isNested: true,
  });
}
