/** Decides what a checkout does to each path. */
import { ancestorPaths } from "../../base/repo_path.ts";
import type { Oid } from "../../format/hash.ts";
import type { FileStat, IndexEntry } from "../../format/index/file.ts";
import { Pathspec } from "../../format/pattern/pathspec.ts";
import { checkSafePath } from "../../format/safe_path.ts";
import { Mode } from "../../format/object/tree.ts";
import { diffTreeToIndex } from "../../history/diff/index.ts";
import { diffTrees, isSameVersion, type Version } from "../../history/diff/trees.ts";
import { listTreeFiles } from "../../history/tree/files.ts";
import { NO_STAT } from "../../store/index/file_stat.ts";
import type { Index } from "../../store/index/index.ts";
import type { Objects } from "../../store/objects/objects.ts";
import { isReservedPath } from "../../system/file_names.ts";
import { compareEntries } from "../status/changes.ts";
import type { Worktree } from "../worktree.ts";

/** One path that changes. With neither entry, both sides agree that it is no longer tracked. */
export interface Step {
  path: string;
  /** What the index holds; for a conflict, one of its stages. */
  current?: IndexEntry;
  /** What the index is to hold. */
  next?: IndexEntry;
  /** The file is outside the sparse checkout, and so is to be absent. */
  isOutsideSparse?: boolean;
  /** Only the index changes. */
  isIndexOnly?: boolean;
}

/**
 * Applies the difference between two trees to the index, and leaves its other paths alone. `staged`
 * names the paths at which that would lose a staged change.
 */
export async function stepsBetweenTrees(
  objects: Objects,
  index: Index,
  from: Oid | undefined,
  to: Oid,
): Promise<{ steps: Step[]; staged: string[] }> {
  const steps: Step[] = [];
  const staged: string[] = [];
  for (const { path, before, after } of await diffTrees(objects, from, to)) {
    const [current] = index.stagesOf(path);
    if (current?.stage) staged.push(path);
    else if (current && isSameVersion(current, after)) continue;
    else if (isSameVersion(current, before) || !(current || after)) {
      steps.push(stepTo(path, current, after));
    } else staged.push(path);
  }
  return { steps, staged: [...staged, ...displacedPaths(index, steps)] };
}

/** Staged files that no step changes, and that have a directory/file conflict with a new file. */
function displacedPaths(index: Index, steps: readonly Step[]): string[] {
  if (index.table.length === 0) return [];
  const changing = new Set(steps.map(({ path }) => path));
  return steps.filter(({ current, next }) => next && !current).flatMap(({ path }) => [
    ...[...ancestorPaths(path)].filter((ancestor) => index.get(ancestor)),
    ...index.below(path).map((entry) => entry.path),
  ]).filter((path) => !changing.has(path));
}

/** Makes the index equal to `tree` wherever `pathspec` matches, whatever it holds now. */
export async function stepsToTree(
  objects: Objects,
  index: Index,
  tree: Oid,
  pathspec: Pathspec = Pathspec.all,
): Promise<Step[]> {
  const steps = new Map<string, Step>();
  for (const { path, before } of await diffTreeToIndex(objects, tree, index, pathspec)) {
    steps.set(path, stepTo(path, index.get(path), before));
  }
  // `diffTreeToIndex` skips conflicts and intent-to-add entries.
  const unmergedOrIntentToAdd = index.table.special().filter((entry) =>
    (entry.stage !== 0 || entry.intentToAdd) && pathspec.matches(entry.path)
  );
  if (unmergedOrIntentToAdd.length === 0) return [...steps.values()];
  const only = Pathspec.ofPaths(unmergedOrIntentToAdd.map(({ path }) => path));
  const inTree = new Map((await listTreeFiles(objects, tree, only)).map((it) => [it.path, it]));
  for (const entry of unmergedOrIntentToAdd) {
    steps.set(entry.path, stepTo(entry.path, entry, inTree.get(entry.path)));
  }
  return [...steps.values()];
}

/** Writes again each of these files that was changed, though its entry stays as it is. */
export async function revertingSteps(
  worktree: Worktree,
  entries: readonly IndexEntry[],
): Promise<Step[]> {
  const { changes, refreshed } = await compareEntries(worktree, entries);
  worktree.index.update({ put: refreshed });
  return changes.filter(({ entry, now }) => entry.mode !== Mode.gitlink || !now?.commit)
    .map(({ entry }) => ({ path: entry.path, current: entry, next: entry }));
}

export function stepTo(path: string, current: IndexEntry | undefined, version?: Version): Step {
  const next = version && entryFor(path, version);
  return {
    path,
    current,
    next: next && current?.skipWorktree ? { ...next, skipWorktree: true } : next,
  };
}

/** An entry that has not been compared with a file yet. */
export function entryFor(path: string, { mode, oid }: Version): IndexEntry {
  return { path, mode, oid, stage: 0, stat: NO_STAT };
}

/** Changes only the index. `stats` has the stat data of the files that were written. */
export function applyStepsToIndex(
  index: Index,
  steps: readonly Step[],
  stats?: ReadonlyMap<string, FileStat>,
): void {
  const put: IndexEntry[] = [];
  const remove: string[] = [];
  for (const { path, current, next } of steps) {
    if (next && !stats) checkSafePath(path, next.mode);
    // A file that cannot exist must not look deleted.
    if (next && isReservedPath(path)) put.push({ ...next, stat: NO_STAT, skipWorktree: true });
    else if (next) put.push({ ...next, stat: stats?.get(path) ?? NO_STAT });
    else if (current) remove.push(path);
  }
  index.update({ put, remove });
}
