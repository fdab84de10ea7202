/** Looks at what is on disk where a checkout will delete and write, and tells what would be lost. */
import { ancestorPaths, childPath } from "../../base/repo_path.ts";
import type { IndexEntry } from "../../format/index/file.ts";
import { foldName } from "../../format/safe_path.ts";
import { Mode } from "../../format/object/tree.ts";
import { NO_STAT } from "../../store/index/file_stat.ts";
import { listDirectory } from "../../system/files.ts";
import { compareEntries } from "../status/changes.ts";
import type { Step } from "./steps.ts";
import type { Worktree } from "../worktree.ts";
import { TEMP_SUFFIX } from "./write_files_task.ts";

/** What is in the way. Deleting `deleted` and `cleared` frees every path that is written. */
export class Obstacles {
  /** Tracked files and submodules that are deleted and not replaced. */
  readonly deleted: string[] = [];
  /** Files and whole directories that something else replaces. */
  readonly cleared = new Set<string>();
  /** Tracked files that are deleted or replaced. They may have been changed. */
  readonly tracked: IndexEntry[] = [];
  /** Files that are not tracked, at a path that the checkout needs. They may be ignored. */
  readonly untracked = new Set<string>();
  /** Directories that replaced a tracked file, perhaps in an interrupted checkout. */
  readonly partlyWritten = new Set<string>();
  /** Other repositories inside a directory that a file replaces. */
  readonly repositories: string[] = [];
  readonly #worktree: Worktree;
  readonly #steps: ReadonlyMap<string, Step>;
  readonly #neededDirectories: ReadonlySet<string>;
  #trackedByFoldedPath: Map<string, string> | undefined;

  constructor(worktree: Worktree, steps: readonly Step[], neededDirectories: ReadonlySet<string>) {
    this.#worktree = worktree;
    this.#steps = new Map(steps.map((step) => [step.path, step]));
    this.#neededDirectories = neededDirectories;
    for (const directory of neededDirectories) {
      const found = worktree.disk.lstat(directory);
      if (found && found.kind !== "directory") this.#clearFile(directory);
    }
    for (const step of steps) this.#visit(step);
  }

  /**
   * The tracked files that have been changed. One that already holds its target content loses
   * nothing, and leaving it out lets a second attempt finish an interrupted checkout.
   */
  async changedPaths(tracked: readonly IndexEntry[]): Promise<string[]> {
    const { changes } = await compareEntries(this.#worktree, tracked);
    return await this.withoutUpToDate(changes.map(({ entry }) => entry.path));
  }

  /** Leaves out the files that already hold their target content. */
  async withoutUpToDate(paths: readonly string[]): Promise<string[]> {
    const targets = paths.flatMap((path) => this.#steps.get(path)?.next ?? [])
      .filter(({ mode, path }) => mode !== Mode.gitlink && this.#worktree.disk.lstat(path))
      .map((entry) => ({ ...entry, stat: NO_STAT }));
    const { refreshed } = await compareEntries(this.#worktree, targets);
    const upToDate = new Set(refreshed.map(({ path }) => path));
    return paths.filter((path) => !upToDate.has(path));
  }

  #visit(step: Step): void {
    const { path, current, next, isOutsideSparse } = step;
    if (isOutsideSparse && !current) return;
    const found = this.#worktree.disk.lstat(path);
    const isWritten = next !== undefined && !isOutsideSparse;
    if (!found) return this.#visitAbsent(step, isWritten);
    if (found.kind === "directory") return this.#visitDirectory(step, isWritten);
    if (current?.stage === 0 && current !== next) this.tracked.push(current);
    if (isWritten) this.#clearFile(path);
    else if (current) this.deleted.push(path);
    else this.untracked.add(path);
  }

  #visitAbsent({ path, current }: Step, isWritten: boolean): void {
    if (!current) return isWritten ? undefined : this.#addUntrackedAncestors(path);
    if (!isWritten) this.deleted.push(path);
    // A file that replaced a parent directory is a local change, unless the checkout writes it.
    for (const ancestor of ancestorPaths(path)) {
      const kind = this.#worktree.disk.lstat(ancestor)?.kind;
      if (kind === "directory") continue;
      if (!kind) return;
      const isExpected = kind === "symlink" || this.#steps.get(ancestor)?.next;
      if (!isExpected && current.stage === 0 && current.mode !== Mode.gitlink) {
        this.tracked.push(current);
      }
      return;
    }
  }

  /** As in git, an untracked file in place of a parent directory blocks a staged deletion. */
  #addUntrackedAncestors(path: string): void {
    const { disk, index } = this.#worktree;
    for (const ancestor of ancestorPaths(path)) {
      const isFile = (disk.lstat(ancestor)?.kind ?? "directory") !== "directory";
      if (isFile && index.stagesOf(ancestor).length === 0) this.untracked.add(ancestor);
    }
  }

  #visitDirectory({ path, current, next }: Step, isWritten: boolean): void {
    const wasFile = current?.stage === 0 && current.mode !== Mode.gitlink;
    if (wasFile && this.#isPartlyWritten(path)) this.partlyWritten.add(path);
    else if (wasFile) this.tracked.push(current);
    if (isWritten && next?.mode !== Mode.gitlink) {
      this.cleared.add(path);
      this.#addUntrackedContents(path);
    } else if (!isWritten && current?.mode === Mode.gitlink) this.deleted.push(path);
  }

  /** Whether a directory holds nothing but what an interrupted checkout would have put there. */
  #isPartlyWritten(directory: string): boolean {
    return this.#neededDirectories.has(directory) &&
      this.#list(directory).every(({ path, isDirectory }) =>
        isDirectory
          ? this.#isPartlyWritten(path)
          : this.#steps.has(path) || path.endsWith(TEMP_SUFFIX)
      );
  }

  #addUntrackedContents(directory: string): void {
    for (const { path, isDirectory } of this.#list(directory)) {
      if (path.toLowerCase().endsWith("/.git")) this.repositories.push(directory);
      else if (isDirectory) this.#addUntrackedContents(path);
      else if (!this.#isTrackedWithStep(path)) this.untracked.add(path);
    }
  }

  #clearFile(path: string): void {
    this.cleared.add(path);
    if (!this.#isTrackedWithStep(path)) this.untracked.add(path);
  }

  /** Whether the file at `path` is a tracked one that has a step of its own. */
  #isTrackedWithStep(path: string): boolean {
    if (this.#steps.get(path)?.current) return true;
    const { config, disk } = this.#worktree;
    if (!config.boolean("core.ignoreCase")) return false;
    this.#trackedByFoldedPath ??= new Map(
      [...this.#steps.values()].filter(({ current }) => current)
        .map(({ path }) => [foldName(path), path]),
    );
    const caseVariant = this.#trackedByFoldedPath.get(foldName(path));
    return caseVariant !== undefined &&
      disk.lstat(caseVariant)?.stat.ino === disk.lstat(path)?.stat.ino;
  }

  #list(directory: string): { path: string; isDirectory: boolean }[] {
    return listDirectory(`${this.#worktree.top}/${directory}`)
      .map(({ name, isDirectory }) => ({ path: childPath(directory, name), isDirectory }));
  }
}
