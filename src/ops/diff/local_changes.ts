/** The differences between a tree, the index and the worktree. */
import { compareText } from "../../base/text.ts";
import type { Oid } from "../../format/hash.ts";
import type { IndexEntry } from "../../format/index/file.ts";
import type { Pathspec } from "../../format/pattern/pathspec.ts";
import { Mode } from "../../format/object/tree.ts";
import { diffTreeToIndex } from "../../history/diff/index.ts";
import { isSameVersion, type Version, versionOf } from "../../history/diff/trees.ts";
import { findInTree } from "../../history/tree/files.ts";
import type { Index } from "../../store/index/index.ts";
import type { Objects } from "../../store/objects/objects.ts";
import { describeFile, type FileChange, findChanges } from "../../worktree/status/changes.ts";
import { hasRecordedStat } from "../../worktree/status/stat_rules.ts";
import type { Worktree } from "../../worktree/worktree.ts";
import type { Pair } from "../shared/diff/differ.ts";
import type { FileDiff } from "../shared/diff/types.ts";
import { WorktreeBlobs } from "../shared/diff/worktree_blobs.ts";

export interface LocalChanges {
  pairs: Pair[];
  unmerged: FileDiff[];
  /** Where both sides of each pair can be read. */
  objects: Objects;
}

interface WorktreeComparison {
  /** Also lists the files whose stat data has changed while their content has not. */
  listsTouched?: boolean;
}

export async function treeToIndex(
  objects: Objects,
  tree: Oid,
  index: Index,
  pathspec: Pathspec,
): Promise<LocalChanges> {
  const unmerged: FileDiff[] = [];
  for (const { path } of conflictsIn(index, pathspec)) {
    unmerged.push({ path, kind: "unmerged", before: await fileInTree(objects, tree, path) });
  }
  return { pairs: await diffTreeToIndex(objects, tree, index, pathspec), unmerged, objects };
}

/**
 * Compares the index with the worktree. With `combines`, a conflict gives a combined diff;
 * otherwise it is listed as unmerged, and compared with our side.
 */
export async function indexToWorktree(
  worktree: Worktree,
  pathspec: Pathspec,
  { combines, listsTouched }: WorktreeComparison & { combines: boolean },
): Promise<LocalChanges> {
  const { index } = worktree;
  const { files, objects } = await changedFiles(worktree, pathspec, listsTouched);
  const pairs: Pair[] = [];
  const unmerged: FileDiff[] = [];
  for (const { entry, ...file } of files) {
    const { path, after } = file;
    if (entry.stage === 0) {
      pairs.push({ ...file, before: entry.intentToAdd && after ? undefined : versionOf(entry) });
      continue;
    }
    const [ours, theirs] = [versionOf(index.get(path, 2)), versionOf(index.get(path, 3))];
    if (combines && ours && theirs) {
      const parents = [ours, theirs].map((before) => ({ kind: "modified" as const, before }));
      unmerged.push({ ...file, kind: "combined", parents });
    } else {
      unmerged.push({ ...file, kind: "unmerged" });
      if (ours) pairs.push({ ...file, before: ours });
    }
  }
  return { pairs: listsTouched ? pairs : pairs.filter(differs), unmerged, objects };
}

export async function treeToWorktree(
  worktree: Worktree,
  tree: Oid,
  pathspec: Pathspec,
  { listsTouched }: WorktreeComparison = {},
): Promise<LocalChanges> {
  const { files, objects } = await changedFiles(worktree, pathspec, listsTouched);
  const staged = await diffTreeToIndex(objects, tree, worktree.index, pathspec);
  const pairs = new Map<string, Pair>(staged.map((change) => [change.path, change]));
  for (const { entry, ...file } of files) {
    const indexed = entry.intentToAdd ? undefined : versionOf(entry);
    const before = entry.stage !== 0
      ? await fileInTree(objects, tree, file.path)
      : (pairs.get(file.path) ?? { before: indexed }).before;
    pairs.set(file.path, { ...file, before });
  }
  const listed = [...pairs.values()].filter((pair) =>
    (listsTouched && pair.after) || differs(pair)
  );
  return { pairs: listed.sort(byPath), unmerged: [], objects };
}

type ChangedFile = Pair & { entry: IndexEntry };

/** The files that differ from their index entries, each with its present content. */
async function changedFiles(
  worktree: Worktree,
  pathspec: Pathspec,
  listsTouched = false,
): Promise<{ files: ChangedFile[]; objects: Objects }> {
  const recorded = listsTouched ? worktree.index.matching(pathspec) : [];
  const conflicts = conflictsIn(worktree.index, pathspec).map((entry): FileChange => (
    { entry, now: describeFile(worktree, entry, worktree.disk.lstat(entry.path)) }
  ));
  const changes = [...await findChanges(worktree, pathspec), ...conflicts];
  const objects = new WorktreeBlobs(worktree);
  const versions = await objects.identify(changes);
  const files = new Map(changes.map(({ entry }): [string, ChangedFile] => {
    const { path } = entry;
    return [path, { entry, path, after: versions.get(path), unstaged: true }];
  }));
  for (const entry of touchedAmong(worktree, recorded)) {
    files.set(entry.path, { entry, path: entry.path, after: versionOf(entry), unstaged: true });
  }
  await markDirtySubmodules(worktree, pathspec, files);
  return { files: [...files.values()].sort(byPath), objects };
}

/** Of the entries as they were before `findChanges`, those that it has given other stat data. */
function touchedAmong(
  { index, statRules }: Worktree,
  recorded: readonly IndexEntry[],
): IndexEntry[] {
  if (!index.isDirty) return [];
  return recorded.filter(({ path, stage, stat }) => {
    const fresh = stage === 0 ? index.get(path)!.stat : stat;
    // A size of zero may be the mark of a racily clean entry, whose file nobody has touched.
    const size = stat.size || fresh.size;
    return !hasRecordedStat(statRules, { kind: "file", size, stat: fresh }, { ...stat, size });
  });
}

async function markDirtySubmodules(
  worktree: Worktree,
  pathspec: Pathspec,
  files: Map<string, ChangedFile>,
): Promise<void> {
  const submodules = worktree.index.matching(pathspec)
    .filter(({ mode, stage }) => mode === Mode.gitlink && stage === 0);
  if (submodules.length === 0) return;
  const { submoduleDirtyState, submoduleIgnores } = await import(
    "../../worktree/status/submodules.ts"
  );
  const ignoreOf = await submoduleIgnores(worktree);
  for (const entry of submodules) {
    const { path } = entry;
    const ignore = ignoreOf(path) ?? "untracked";
    const { modified, untracked } = await submoduleDirtyState(worktree, path, ignore);
    if (ignore === "all") files.delete(path);
    else if (modified || untracked) {
      files.set(path, { entry, path, after: versionOf(entry), ...files.get(path), dirty: true });
    }
  }
}

/** One entry for each conflicted path. */
function conflictsIn(index: Index, pathspec: Pathspec): IndexEntry[] {
  return index.conflictedPaths()
    .map((path) => index.get(path, 2) ?? index.stagesOf(path)[0])
    .filter(({ path, mode }) => pathspec.matches(path, mode === Mode.gitlink));
}

async function fileInTree(objects: Objects, tree: Oid, path: string): Promise<Version | undefined> {
  const found = await findInTree(objects, tree, path);
  return found?.mode === Mode.tree ? undefined : found;
}

function differs({ before, after, dirty }: Pair): boolean {
  return dirty || !isSameVersion(before, after);
}

function byPath(a: Pair, b: Pair): number {
  return compareText(a.path, b.path);
}
