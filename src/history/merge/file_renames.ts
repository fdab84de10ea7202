import { compareText } from "../../base/text.ts";
import { isRegularFile } from "../../format/object/tree.ts";
import { isSameVersion } from "../diff/trees.ts";
import { mergeFile, type Merging } from "./file_merge.ts";
import type { Arrival } from "./side_renames.ts";
import type { MergePaths, Slot } from "./collect.ts";
import { BASE, labelOf, opposite, OURS, type Side, THEIRS, type Triple } from "./types.ts";

/** Brings the versions of each renamed file together at its new path. */
export async function followFileRenames(
  merging: Merging,
  { slots }: MergePaths,
  arrivals: readonly Arrival[],
): Promise<void> {
  const renames = arrivals.filter(({ oldPath }) => oldPath !== undefined)
    .sort((a, b) => compareText(a.oldPath!, b.oldPath!) || a.side - b.side);
  for (const [oldPath, [first, second]] of Map.groupBy(renames, ({ oldPath }) => oldPath!)) {
    const [source, target] = [slots.get(oldPath)!, slots.get(first.path)!];
    if (!second) await renamedOnce(merging, first.side, source, target);
    else if (second.path !== first.path) {
      await renamedApart(merging, source, target, slots.get(second.path)!);
    } else carry(BASE, source, target);
  }
}

async function renamedOnce(
  merging: Merging,
  side: Side,
  source: Slot,
  target: Slot,
): Promise<void> {
  const { options, notes } = merging;
  const other = opposite(side);
  const stayed = source.files[other];
  if (!stayed) {
    target.isDisputed = true;
    notes.push({
      kind: "renameDelete",
      path: target.path,
      oldPath: source.path,
      renamedIn: labelOf(options, side),
      deletedIn: labelOf(options, other),
    });
    // Against another file at the new path it is an addition like that one.
    if (target.files[other]) source.files[BASE] = undefined;
    else carry(BASE, source, target);
  } else if (isRegularFile(stayed.mode) !== isRegularFile(target.files[side]!.mode)) {
    // The other side deleted the file, and put something unrelated in its place.
    carry(BASE, source, target);
  } else if (target.files[other]) await renamedOntoAnother(merging, side, source, target);
  else {
    carry(BASE, source, target);
    carry(other, source, target);
  }
}

function carry(position: typeof BASE | Side, source: Slot, target: Slot): void {
  target.files[position] = source.files[position];
  target.origins[position] = source.path;
  source.files[position] = undefined;
}

/** The renamed file is merged first, and then meets the other side's file as an addition. */
async function renamedOntoAnother(
  merging: Merging,
  side: Side,
  source: Slot,
  target: Slot,
): Promise<void> {
  const [ours, theirs] = side === OURS ? [target, source] : [source, target];
  const { version, isClean } = await mergeAcross(merging, source, ours, theirs);
  if (!isClean) {
    merging.notes.push({ kind: "renameCollision", path: target.path, oldPath: source.path });
  }
  target.files[side] = version;
  source.files[BASE] = source.files[opposite(side)] = undefined;
}

/** Both new paths get the merged content, and the old one keeps the base's stage. */
async function renamedApart(
  merging: Merging,
  source: Slot,
  ours: Slot,
  theirs: Slot,
): Promise<void> {
  const { version, isClean } = await mergeAcross(merging, source, ours, theirs);
  const isUnmergeable = !isClean && isSameVersion(version, ours.files[OURS]);
  ours.files[OURS] = version;
  if (!isUnmergeable) theirs.files[THEIRS] = version;
  source.isDisputed = ours.isDisputed = theirs.isDisputed = true;
  const { labels } = merging.options;
  merging.notes.push({
    kind: "renameRename",
    path: source.path,
    ourPath: ours.path,
    theirPath: theirs.path,
    ours: labels.ours,
    theirs: labels.theirs,
  });
}

function mergeAcross(merging: Merging, ...slots: Triple<Slot>): ReturnType<typeof mergeFile> {
  const [base, ours, theirs] = slots;
  return mergeFile(merging, {
    path: base.path,
    base: base.files[BASE],
    ours: ours.files[OURS]!,
    theirs: theirs.files[THEIRS]!,
    origins: [base.path, ours.path, theirs.path],
    isNested: true,
  });
}
