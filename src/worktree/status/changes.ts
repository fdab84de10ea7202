/**
 * Compares the index with the files. Stat data decides most entries: `stat_files.ts` collects it,
 * on all cores, and `stat_rules.ts` says how far it is trusted. Only a file touched without
 * changing its size, or whose entry is racy, is read, by `compare_content.ts`.
 *
 * `scan.ts` finds the untracked and ignored files, and `submodules.ts` the dirty submodules.
 *
 * @module
 */
import type { Oid } from "../../format/hash.ts";
import type { IndexEntry } from "../../format/index/file.ts";
import type { EntryTable } from "../../format/index/table.ts";
import { Pathspec } from "../../format/pattern/pathspec.ts";
import { type FileMode, Mode } from "../../format/object/tree.ts";
import type { MaybeChanged } from "./compare_content.ts";
import { type DiskFile, nameNotUtf8, permissionDenied } from "../disk.ts";
import { statFiles, statTrackedFiles, type StatWorkers } from "./stat_files.ts";
import type { Worktree } from "../worktree.ts";

/** An entry that its file does not match. An intent-to-add entry never does. */
export interface FileChange {
  entry: IndexEntry;
  /** What is on disk; absent if the file is deleted, or replaced by a plain directory. */
  now?: {
    mode: FileMode;
    disk: DiskFile;
    /** For a submodule, the commit that it has checked out. */
    commit?: Oid;
  };
}

/**
 * The changed files, in index order. It passes over conflicts, and entries that are marked
 * assume-unchanged or skip-worktree. Files that prove unchanged get fresh stat data in the index.
 */
export async function findChanges(
  worktree: Worktree,
  pathspec: Pathspec = Pathspec.all,
  workers?: StatWorkers,
): Promise<FileChange[]> {
  const { index, config } = worktree;
  // In a sparse checkout, git compares a skip-worktree entry too if its file is present.
  const checksSkipWorktree = config.boolean("core.sparseCheckout") &&
    !config.boolean("sparse.expectFilesOutsideOfPatterns");
  const isCompared = (entry: IndexEntry) =>
    entry.stage === 0 && !entry.assumeValid && (checksSkipWorktree || !entry.skipWorktree) &&
    pathspec.matches(entry.path, entry.mode === Mode.gitlink);
  const findings: (FileChange | MaybeChanged)[] = [];
  await statTrackedFiles(worktree, matchingPositions(index.table, pathspec), (entry, disk) => {
    const finding = isCompared(entry) && compareStat(worktree, entry, disk);
    if (finding) findings.push(finding);
  }, workers);
  const { changes, refreshed } = await resolveByContent(worktree, findings);
  index.update({ put: refreshed });
  return changes.filter(({ entry, now }) => now || !entry.skipWorktree);
}

function matchingPositions(table: EntryTable, pathspec: Pathspec): number[] {
  const { start, end } = table.rangeStartingWith(pathspec.sharedStart);
  const positions = new Array<number>(end - start);
  for (let at = start; at < end; at++) positions[at - start] = at;
  return pathspec.isAll
    ? positions
    : positions.filter((at) => pathspec.matches(table.pathAt(at), true));
}

/** Compares these entries, whatever flags they have. `refreshed` are unchanged, with new stat data. */
export async function compareEntries(
  worktree: Worktree,
  entries: readonly IndexEntry[],
): Promise<{ changes: FileChange[]; refreshed: IndexEntry[] }> {
  const findings: (FileChange | MaybeChanged)[] = [];
  await statFiles(worktree, entries, (entry, disk) => {
    const finding = compareStat(worktree, entry, disk);
    if (finding) findings.push(finding);
  });
  return await resolveByContent(worktree, findings);
}

/** What is on disk at `entry`'s path, changed or not. */
export function describeFile(
  worktree: Worktree,
  entry: Pick<IndexEntry, "path" | "mode">,
  disk: DiskFile | undefined,
): FileChange["now"] {
  if (!disk || disk.kind === "other") return undefined;
  if (disk.kind !== "directory") return { mode: worktree.modeOf(disk, entry.mode), disk };
  const commit = worktree.commitAt(entry.path);
  return commit || entry.mode === Mode.gitlink ? { mode: Mode.gitlink, disk, commit } : undefined;
}

/** Judges an entry by stat data alone. `undefined` means that its file is unchanged. */
function compareStat(
  worktree: Worktree,
  entry: IndexEntry,
  disk: DiskFile | undefined,
): FileChange | MaybeChanged | undefined {
  if (disk ? disk.kind === "denied" : !entry.path.isWellFormed()) {
    const { message } = disk ? permissionDenied(entry.path) : nameNotUtf8(entry.path);
    worktree.context.notice("warning", `${message}, so it is not checked`);
    return undefined;
  }
  const now = describeFile(worktree, entry, disk);
  if (now?.mode !== entry.mode || entry.intentToAdd) return { entry, now };
  if (now.mode === Mode.gitlink) {
    return (now.commit ?? entry.oid) === entry.oid ? undefined : { entry, now };
  }
  if (worktree.matchesStat(entry, now.disk) && !worktree.index.isRacy(entry)) return undefined;
  const isResized = entry.stat.size !== 0 && entry.stat.size !== now.disk.stat.size;
  return isResized ? { entry, now } : { entry, disk: now.disk };
}

async function resolveByContent(
  worktree: Worktree,
  findings: readonly (FileChange | MaybeChanged)[],
): Promise<{ changes: FileChange[]; refreshed: IndexEntry[] }> {
  const maybeChanged = findings.filter((finding) => "disk" in finding);
  const unchanged = maybeChanged.length === 0
    ? undefined
    : await (await import("./compare_content.ts")).findUnchanged(worktree, maybeChanged);
  const changes: FileChange[] = [];
  const refreshed: IndexEntry[] = [];
  for (const finding of findings) {
    const { entry } = finding;
    const stat = unchanged?.get(entry);
    if (!("disk" in finding)) changes.push(finding);
    else if (stat) refreshed.push({ ...entry, stat });
    else changes.push({ entry, now: { mode: entry.mode, disk: finding.disk } });
  }
  return { changes, refreshed };
}
