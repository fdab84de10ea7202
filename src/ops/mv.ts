/**
 * `move` checks every source and destination first. It then renames the files and updates the
 * index, and renames them back if a step fails.
 *
 * @module
 */
import { join } from "@std/path";
import { GitsnapError } from "../base/error.ts";
import { ancestorPaths, baseName, childPath, isInside, parentPath } from "../base/repo_path.ts";
import type { IndexEntry } from "../format/index/file.ts";
import { checkSafePath, foldName } from "../format/safe_path.ts";
import { Mode } from "../format/object/tree.ts";
import { NO_STAT } from "../store/index/file_stat.ts";
import { lockIndex } from "../store/index/io.ts";
import { toRepoPath } from "../store/pathspec.ts";
import type { Repository } from "../store/repository.ts";
import { refuseReservedPath } from "../system/file_names.ts";
import { rename } from "../system/files.ts";
import { compareEntries } from "../worktree/status/changes.ts";
import { readSparsePatterns, type SparseMatcher } from "../worktree/rules/sparse.ts";
import { Worktree } from "../worktree/worktree.ts";

/** Options of {@linkcode move}. */
export interface MoveOptions {
  /** Tracked files, symlinks or directories. */
  sources: readonly string[];
  /** The new name, or a directory that exists to move them into. */
  destination: string;
  /** Overwrite a file that is in the way. */
  force?: boolean;
  /** Pass over the sources that cannot be moved, instead of failing. */
  skipErrors?: boolean;
  /** Change nothing, and tell what would be moved. */
  dryRun?: boolean;
}

/** What {@linkcode move} did. */
export interface MoveResult {
  /** Each source that was moved, and then the tracked files inside those that are directories. */
  moves: { from: string; to: string }[];
}

/** A source that ends in `.` or `..`, which neither git nor the system's `mv` moves. */
const ENDS_IN_DOTS = /(^|\/)\.\.?\/*$/;

interface Rename {
  from: string;
  to: string;
  /** The index entries at or below `from`. */
  entries: readonly IndexEntry[];
}

/** Moves or renames tracked files and directories, on disk and in the index. */
export async function move(repo: Repository, options: MoveOptions): Promise<MoveResult> {
  using locked = await lockIndex(repo);
  const { index } = locked;
  const worktree = new Worktree(repo, index);
  const renames = planRenames(worktree, options);
  const files = renames.flatMap(({ from, to, entries }) =>
    entries.map((entry) => ({ entry, from: entry.path, to: to + entry.path.slice(from.length) }))
  );
  const named = new Set(renames.map(({ from }) => from));
  const moves = [...renames, ...files.filter(({ from }) => !named.has(from))]
    .map(({ from, to }) => ({ from, to }));
  const gitlinks = files.filter(({ entry }) => entry.mode === Mode.gitlink);
  const moveSubmodules = gitlinks.length === 0
    ? undefined
    : await (await import("./shared/submodule/rm_mv.ts")).planSubmoduleMoves(worktree, gitlinks);
  if (options.dryRun) return { moves };

  using undo = new DisposableStack();
  for (const { from, to } of renames) {
    const [source, destination] = [join(worktree.top, from), join(worktree.top, to)];
    rename(source, destination);
    undo.defer(() => rename(destination, source));
  }
  await moveSubmodules?.(undo);
  const put = files.map(({ entry, to }) => ({ ...entry, path: to, stat: NO_STAT }));
  index.update({ put, remove: files.map(({ from }) => from) });
  index.update({ put: (await compareEntries(new Worktree(repo, index), put)).refreshed });
  await locked.commit();
  undo.move();
  return { moves };
}

function planRenames(worktree: Worktree, options: MoveOptions): Rename[] {
  const { repo, config } = worktree;
  const sources = options.sources.map((source) => toRepoPath(repo, source));
  const destinationOf = chooseDestinations(worktree, sources, options.destination);
  const includes = readSparsePatterns(repo);
  const named = new Set(sources);
  const byDestination = new Map<string, Rename>();
  for (const [i, from] of sources.entries()) {
    const to = destinationOf(from);
    const renaming = { from, to, entries: entriesAt(worktree, from) };
    const key = config.boolean("core.ignoreCase") ? foldName(to) : to;
    const problem = sourceProblem(worktree, renaming, named) ??
      (ENDS_IN_DOTS.test(options.sources[i])
        ? "give its name in place of '.' or '..'"
        : undefined) ??
      (byDestination.has(key) ? "another source goes there" : undefined) ??
      destinationProblem(worktree, renaming, options.force);
    if (problem && options.skipErrors) continue;
    if (problem) {
      throw new GitsnapError("invalid_argument", `cannot move '${from}' to '${to}': ${problem}`, {
        data: { from, to },
      });
    }
    for (const entry of renaming.entries) {
      checkEntry(entry, to + entry.path.slice(from.length), includes);
    }
    byDestination.set(key, renaming);
  }
  return [...byDestination.values()];
}

/** Sources go into a directory that exists. Anything else is the new name of a single one. */
function chooseDestinations(
  worktree: Worktree,
  sources: readonly string[],
  typed: string,
): (source: string) => string {
  const destination = toRepoPath(worktree.repo, typed);
  const isDirectory = (path: string) => worktree.disk.lstat(path)?.kind === "directory";
  const isSingle = sources.length === 1;
  if (
    isDirectory(destination) && !(isSingle && isCaseOnlyRename(worktree, sources[0], destination))
  ) {
    return (source) => childPath(destination, baseName(source));
  }
  if (isSingle && (!typed.endsWith("/") || isDirectory(sources[0]))) return () => destination;
  throw new GitsnapError("not_found", `destination '${typed}' is not a directory`);
}

function entriesAt({ index, disk }: Worktree, path: string): readonly IndexEntry[] {
  const isDirectory = disk.lstat(path)?.kind === "directory";
  return isDirectory && index.get(path)?.mode !== Mode.gitlink
    ? index.below(path)
    : index.stagesOf(path);
}

function sourceProblem(
  { disk }: Worktree,
  { from, to, entries }: Rename,
  named: ReadonlySet<string>,
): string | undefined {
  if (!disk.lstat(from)) return "it does not exist";
  if (from === to || isInside(to, from)) return "it cannot move into itself";
  if (entries.length === 0) return "it is not under version control";
  if (entries.some(({ stage }) => stage !== 0)) return "it has unresolved conflicts";
  if ([...ancestorPaths(from)].some((path) => named.has(path))) return "its directory moves too";
}

function destinationProblem(
  worktree: Worktree,
  { from, to }: Rename,
  force: boolean | undefined,
): string | undefined {
  const { disk } = worktree;
  const link = [...ancestorPaths(to)].find((path) => disk.lstat(path)?.kind === "symlink");
  if (link) return `'${link}' is a symbolic link (name the directory that it leads to)`;
  if (parentPath(to) !== "" && disk.lstat(parentPath(to))?.kind !== "directory") {
    return `'${parentPath(to)}' is not a directory`;
  }
  const found = disk.lstat(to);
  if (!found || isCaseOnlyRename(worktree, from, to)) return undefined;
  if (found.kind === "directory" || disk.lstat(from)?.kind === "directory") {
    return "the destination exists";
  }
  return force ? undefined : "the destination exists (-f overwrites it)";
}

/** Whether `from` and `to` are one file, on a file system that ignores case. */
function isCaseOnlyRename({ config, disk }: Worktree, from: string, to: string): boolean {
  return config.boolean("core.ignoreCase") === true && from !== to &&
    foldName(from) === foldName(to) && disk.lstat(from)?.stat.ino === disk.lstat(to)?.stat.ino;
}

function checkEntry(
  { path, mode, skipWorktree }: IndexEntry,
  to: string,
  includes: SparseMatcher | undefined,
): void {
  checkSafePath(path);
  checkSafePath(to, mode);
  refuseReservedPath(path);
  refuseReservedPath(to);
  if (includes && (skipWorktree || !includes(to))) {
    throw new GitsnapError(
      "path_ignored",
      `'${skipWorktree ? path : to}' is outside the sparse checkout`,
      {
        hint: "Widen the sparse checkout first, or use 'git mv --sparse'.",
      },
    );
  }
}
