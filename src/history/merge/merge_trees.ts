/**
 * The three-way merge, with the results of git's default strategy. It needs only objects, and goes
 * in steps: list the paths (`collect.ts`), find each side's renames (`side_renames.ts`), follow
 * them (`directory_renames.ts`, then `file_renames.ts`), and resolve each path (`resolution.ts`),
 * merging contents in `file_merge.ts` and `line_merge.ts`. `merge_commits.ts` finds the base tree
 * for two commits, and `messages.ts` lists what a merge reports.
 *
 * @module
 */
import { compareText } from "../../base/text.ts";
import type { Oid } from "../../format/hash.ts";
import type { Stage } from "../../format/index/entries.ts";
import type { Objects } from "../../store/objects/objects.ts";
import { editTree } from "../tree/edit.ts";
import { MergePaths } from "./collect.ts";
import { followDirectoryRenames } from "./directory_renames.ts";
import { followFileRenames } from "./file_renames.ts";
import type { MergeNote } from "./messages.ts";
import { Resolution } from "./resolution.ts";
import { findAddedFiles } from "./side_renames.ts";
import { type MergeState, OURS, THEIRS, type TreeMerge, type TreeMergeOptions } from "./types.ts";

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
  const renormalize = await options.renormalizer?.(objects, { ours, theirs });
  const state: MergeState = { objects, options, renormalize, notes: [] };
  const paths = new MergePaths(objects);
  await paths.start([base, ours, theirs]);

  const { renames = {} } = options;
  if (renames) {
    const addedFiles = [
      ...await findAddedFiles(objects, paths, OURS, renames),
      ...await findAddedFiles(objects, paths, THEIRS, renames),
    ];
    if (!options.depth && options.directoryRenames !== "stay") {
      await followDirectoryRenames(state, paths, addedFiles);
    }
    await followFileRenames(state, paths, addedFiles);
  }

  const resolution = new Resolution(state, paths.entries);
  await resolution.resolveAll();
  const { contents, conflicts } = resolution;
  const notes = state.notes.sort((a, b) => compareText(a.path, b.path));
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
