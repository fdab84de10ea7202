/**
 * Stages files: `stepsForTracked` and `stepsForUntracked` list what to change in the index, and
 * `applySteps` changes it. `store_files.ts` makes the blobs, with `store_files_task.ts` for batches
 * on worker threads, `store_large_file.ts` for files that are streamed, and `store_converted.ts`
 * for those with a filter, an encoding or `ident`. `read_file.ts` reads a file, and notices if it
 * changes meanwhile.
 *
 * @module
 */
import { GitsnapError } from "../../base/error.ts";
import { ancestorPaths, parentPath } from "../../base/repo_path.ts";
import { compareText } from "../../base/text.ts";
import type { Oid } from "../../format/hash.ts";
import type { IndexEntry } from "../../format/index/file.ts";
import { type FileMode, isRegularFile, Mode } from "../../format/object/tree.ts";
import { lowerAscii } from "../../format/pattern/glob.ts";
import type { Pathspec } from "../../format/pattern/pathspec.ts";
import { checkSafePath } from "../../format/safe_path.ts";
import { NO_STAT } from "../../store/index/file_stat.ts";
import { refuseReservedPath } from "../../system/file_names.ts";
import { checkSafeCrlf } from "../convert/convert.ts";
import { type DiskFile, nameNotUtf8, permissionDenied } from "../disk.ts";
import { describeFile, findChanges } from "../status/changes.ts";
import { statFiles } from "../status/stat_files.ts";
import type { Worktree } from "../worktree.ts";
import { changedWhileRead, type SourceFile } from "./read_file.ts";
import { type StoredFile, storeFiles } from "./store_files.ts";

/** A path and what the index is to hold there; without `now`, nothing. */
export interface StagingStep {
  path: string;
  now?: { mode: FileMode; disk: DiskFile; commit?: Oid };
  /** How the path is spelled on disk, where letter case may differ. */
  source?: string;
}

export interface StagingOptions {
  /** Hashes the files, and stores none. */
  dryRun?: boolean;
  /** Converts line ends even in a file that was staged with CRLF. */
  renormalize?: boolean;
}

/**
 * The steps that stage changes to tracked files, and resolve each conflict by what is on disk. With
 * `evenUnchanged`, conflicts are left alone instead, and every other file is staged anew.
 */
export async function stepsForTracked(
  worktree: Worktree,
  pathspec: Pathspec,
  evenUnchanged = false,
): Promise<StagingStep[]> {
  const { index, disk } = worktree;
  const changes = await findChanges(worktree, pathspec);
  const changed = new Map(changes.map((change) => [change.entry.path, change]));
  const steps: StagingStep[] = [];
  const conflicts = index.table.special().filter(({ path, mode, stage }) =>
    stage !== 0 && pathspec.matches(path, mode === Mode.gitlink)
  );
  const candidates = evenUnchanged
    ? index.matching(pathspec).filter(({ stage }) => stage === 0)
    : [...changes.map(({ entry }) => entry), ...conflicts].sort((a, b) =>
      compareText(a.path, b.path)
    );
  for (const entry of candidates) {
    const { path, stage, mode } = entry;
    const change = changed.get(path);
    if (change) {
      // A submodule that is marked intent-to-add and is no longer checked out has nothing to stage.
      if (change.now?.mode !== Mode.gitlink || change.now.commit) {
        steps.push({ path, now: change.now });
      }
    } else if (stage !== 0 || (evenUnchanged && isRegularFile(mode) && !entry.skipWorktree)) {
      if (steps.at(-1)?.path === path) continue;
      if (!path.isWellFormed()) throw nameNotUtf8(path);
      const ours = index.get(path, 2) ?? entry;
      const now = describeFile(worktree, ours, disk.lstat(path));
      // A submodule that is not checked out is resolved to our side.
      if (now?.mode === Mode.gitlink) now.commit ??= ours.oid;
      steps.push({ path, now });
    }
  }
  return steps;
}

/**
 * The steps that stage new files. A directory among `paths` is a nested repository. With
 * `onFailure`, a path that cannot be staged is left out and stops no other.
 */
export async function stepsForUntracked(
  worktree: Worktree,
  paths: readonly string[],
  onFailure?: (path: string, error: unknown) => void,
): Promise<StagingStep[]> {
  const steps: StagingStep[] = [];
  const matchIndexCase = directoryCaseMatcher(worktree);
  const items = paths.map((path) => ({ path: path.replace(/\/$/, "") }));
  function addStep(path: string, disk: DiskFile | undefined): void {
    refuseReservedPath(path);
    // A file that has gone since the scan was never there, as far as this snapshot goes.
    if (!disk) return;
    if (disk.kind === "denied") throw permissionDenied(path);
    const now = describeFile(worktree, { path, mode: Mode.file }, disk);
    if (!now) throw disk.kind === "directory" ? hasNoCommit(path) : changedWhileRead(path);
    checkSafePath(path, now.mode);
    steps.push({ path: matchIndexCase(path), now, source: path });
  }
  await statFiles(worktree, items, ({ path }, disk) => {
    try {
      addStep(path, disk);
    } catch (error) {
      if (!onFailure) throw error;
      onFailure(path, error);
    }
  });
  return steps;
}

/** Stores the files and updates `worktree.index`. Returns the steps that changed what it holds. */
export async function applySteps(
  worktree: Worktree,
  steps: readonly StagingStep[],
  options: StagingOptions = {},
): Promise<StagingStep[]> {
  const { index, repo } = worktree;
  const files = await filesToStore(worktree, steps, options);
  const stored = await storeFiles(worktree, files, options.dryRun ? undefined : repo.objects);
  const put: IndexEntry[] = [];
  let next = 0;
  const effective = steps.filter(({ path, now }) => {
    if (!now) return true;
    const { oid, stat, loses }: StoredFile = now.commit
      ? { oid: now.commit, stat: now.disk.stat }
      : stored[next++];
    if (loses && !options.renormalize) checkSafeCrlf(worktree, path, loses);
    put.push({ path, mode: now.mode, oid, stage: 0, stat });
    const before = index.get(path);
    return before?.oid !== oid || before.mode !== now.mode || before.intentToAdd;
  });
  index.update({ put, remove: steps.filter(({ now }) => !now).map(({ path }) => path) });
  return effective;
}

/** Records that these paths will be added, without their content. */
export function intentToAddSteps({ index, hash }: Worktree, steps: StagingStep[]): StagingStep[] {
  const empty = { oid: hash.emptyBlob, stage: 0, stat: NO_STAT, intentToAdd: true } as const;
  index.update({ put: steps.map(({ path, now }) => ({ ...empty, path, mode: now!.mode })) });
  return steps;
}

async function filesToStore(
  worktree: Worktree,
  steps: readonly StagingStep[],
  { renormalize }: StagingOptions,
): Promise<SourceFile[]> {
  const files: SourceFile[] = [];
  for (const { path, now, source = path } of steps) {
    if (!now || now.commit) continue;
    await worktree.context.checkpoint();
    const conversion = renormalize && isRegularFile(now.mode)
      ? await worktree.converter.forStoring(path)
      : await worktree.conversionOf(path, now.mode);
    files.push({ path: source, disk: now.disk, conversion });
  }
  return files;
}

/** Where letter case is ignored, a new file joins its directory as the index already spells it. */
function directoryCaseMatcher({ config, index }: Worktree): (path: string) => string {
  if (!config.boolean("core.ignoreCase")) return (path) => path;
  const spellings = new Map<string, string>();
  let last = "";
  for (const { path } of index.entries) {
    if (parentPath(path) === last) continue;
    last = parentPath(path);
    for (const directory of ancestorPaths(path)) spellings.set(lowerAscii(directory), directory);
  }
  return (path) => {
    const known = [...ancestorPaths(lowerAscii(path))].findLast((it) => spellings.has(it));
    return known ? spellings.get(known) + path.slice(known.length) : path;
  };
}

function hasNoCommit(path: string): GitsnapError {
  return new GitsnapError("no_commits", `'${path}/' does not have a commit checked out`, {
    hint: "It is a repository of its own. Commit there, ignore it, or remove its .git directory.",
    data: { path },
  });
}
