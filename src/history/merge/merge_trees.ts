/**
 * The three-way merge, with the results of git's default strategy. It needs only objects, and goes
 * in steps: survey the paths, find each side's renames, follow renamed directories and then renamed
 * files, and resolve each path.
 *
 * @module
 */
import { compareText } from "../../base/text.ts";
import type { Oid } from "../../format/hash.ts";
import type { Stage } from "../../format/index/file.ts";
import type { Objects } from "../../store/objects/objects.ts";
import { editTree } from "../tree/edit.ts";
import { followDirectoryRenames } from "./directory_renames.ts";
import type { Merging } from "./file_merge.ts";
import { followFileRenames } from "./file_renames.ts";
import type { MergeNote } from "./messages.ts";
import { Resolution } from "./resolution.ts";
import { findArrivals } from "./side_renames.ts";
import { MergePaths } from "./collect.ts";
import { OURS, THEIRS, type TreeMerge, type TreeMergeOptions } from "./types.ts";

/** The conflicts that leave no stages in the index. */
const PATHLESS: readonly MergeNote["kind"][] = [
  "directorySplit",
  "locationTaken",
  "locationShared",
];

/** Merges three trees, and writes the new blobs and trees to `objects`. */
export async function mergeTrees(
  objects: Objects,
  { base, ours, theirs }: { base: Oid | undefined; ours: Oid; theirs: Oid },
  options: TreeMergeOptions,
): Promise<TreeMerge> {
  const merging: Merging = { objects, options, notes: [] };
  const survey = new MergePaths(objects);
  await survey.start([base, ours, theirs]);

  const { renames = {} } = options;
  if (renames) {
    const arrivals = [
      ...await findArrivals(objects, survey, OURS, renames),
      ...await findArrivals(objects, survey, THEIRS, renames),
    ];
    if (!options.depth && options.directoryRenames !== "stay") {
      await followDirectoryRenames(merging, survey, arrivals);
    }
    await followFileRenames(merging, survey, arrivals);
  }

  const resolution = new Resolution(merging, survey.slots);
  await resolution.resolveAll();
  const { contents, conflicts } = resolution;
  const notes = merging.notes.sort((a, b) => compareText(a.path, b.path));
  return {
    tree: await editTree(objects, undefined, contents),
    isClean: conflicts.length === 0 && !notes.some(({ kind }) => PATHLESS.includes(kind)),
    conflicts,
    stages: conflicts.flatMap(({ path, base, ours, theirs }) =>
      [base, ours, theirs].flatMap((version, i) =>
        version ? [{ path, ...version, stage: i + 1 as Stage }] : []
      )
    ),
    notes,
  };
}
