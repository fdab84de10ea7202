/**
 * Leaves out of a checkout the files that Windows or macOS cannot hold: a reserved name, and the
 * second of two that differ only in case. Where there is an index, each stays in it as
 * skip-worktree, so that no commit drops it.
 *
 * @module
 */
import { ancestorPaths } from "../../base/repo_path.ts";
import { printable } from "../../base/text.ts";
import type { IndexEntry } from "../../format/index/file.ts";
import { checkSafePath, foldName, refuseCaseCollisions } from "../../format/safe_path.ts";
import type { TreeFile } from "../../history/tree/files.ts";
import type { Settings } from "../../store/config/config.ts";
import { isReservedPath, RESERVED_NAME } from "../../system/file_names.ts";
import { IS_LINUX } from "../../system/platform.ts";
import type { Worktree } from "../worktree.ts";
import type { Step } from "./steps.ts";

/** The steps with those files made index-only, and a warning that names each. */
export function leaveOutImpossibleFiles(
  worktree: Pick<Worktree, "index" | "config">,
  steps: readonly Step[],
): { steps: Step[]; warnings: string[] } {
  const ignoresCase = worktree.config.boolean("core.ignoreCase");
  const planned = ignoresCase ? withHiddenFiles(worktree, steps) : steps;
  const addsFiles = planned.some((step) => isWritten(step) && !step.current);
  const taken = ignoresCase && addsFiles ? namesThatStay(worktree, planned) : undefined;
  const warnings: string[] = [];
  const possible = planned.map((step): Step => {
    if (!isWritten(step)) return step;
    const { path, current, next } = step;
    const problem = isReservedPath(path) ? RESERVED_NAME : !current && taken?.take(path);
    if (!problem) return step;
    warnings.push(leftOutWarning(path, problem));
    return { ...step, next: { ...next!, skipWorktree: true }, isIndexOnly: true };
  });
  return { steps: possible, warnings };
}

/** For files that go into a plain directory: those that it can hold. Warns of each other one. */
export function leaveOutOfDirectory(
  { context, config }: Settings,
  files: readonly TreeFile[],
): { possible: TreeFile[]; leftOut: string[] } {
  for (const { path, mode } of files) checkSafePath(path, mode);
  const taken = config.boolean("core.ignoreCase") ? new TakenNames([]) : undefined;
  if (taken && IS_LINUX) {
    const paths = files.map(({ path }) => path);
    refuseCaseCollisions(paths, paths);
  }
  const leftOut: string[] = [];
  const possible = files.filter(({ path }) => {
    const problem = isReservedPath(path) ? RESERVED_NAME : taken?.take(path);
    if (!problem) return true;
    context.notice("warning", leftOutWarning(path, problem));
    leftOut.push(path);
    return false;
  });
  return { possible, leftOut };
}

function leftOutWarning(path: string, problem: string): string {
  return `left out '${printable(path)}': ${problem}`;
}

function isWritten({ next, isIndexOnly, isOutsideSparse }: Step): boolean {
  return next !== undefined && !isIndexOnly && !isOutsideSparse;
}

/**
 * What is on disk at the path of a file that was left out belongs to another entry. So such a file
 * is never deleted, and counts as new: when it changes, and when the other entry goes.
 */
function withHiddenFiles(
  { index, config }: Pick<Worktree, "index" | "config">,
  steps: readonly Step[],
): readonly Step[] {
  const skipped = index.table.special().filter(({ skipWorktree }) => skipWorktree);
  if (skipped.length === 0) return steps;
  const present = new TakenNames(index.entries.filter(({ skipWorktree }) => !skipWorktree));
  const hidden = new Map(skipped.filter((it) => present.rival(it.path)).map((it) => [it.path, it]));
  const asNew = (entry: IndexEntry): Step => ({
    path: entry.path,
    next: { ...entry, skipWorktree: false },
  });
  const changed = steps.map((step) => {
    if (!hidden.delete(step.path)) return step;
    return step.next && !step.isOutsideSparse ? asNew(step.next) : { ...step, isIndexOnly: true };
  });
  if (hidden.size === 0 || config.boolean("core.sparseCheckout")) return changed;
  const staying = namesThatStay({ index }, changed);
  return [...changed, ...[...hidden.values()].filter((it) => !staying.rival(it.path)).map(asNew)];
}

/** The files that are on disk before and after the steps. */
function namesThatStay({ index }: Pick<Worktree, "index">, steps: readonly Step[]): TakenNames {
  const byPath = new Map(steps.map((step) => [step.path, step]));
  return new TakenNames(index.entries.filter(({ path, skipWorktree }) => {
    const step = byPath.get(path);
    return step ? step.current && step.next && !step.isOutsideSparse : !skipWorktree;
  }));
}

/** The files and directories of a file system that ignores case. */
class TakenNames {
  readonly #files = new Map<string, string>();
  readonly #directories = new Map<string, string>();

  constructor(files: readonly { path: string }[]) {
    for (const { path } of files) this.#add(path);
  }

  /** The file that keeps one at `path` from being written. */
  rival(path: string): string | undefined {
    const folded = foldName(path);
    return this.#directories.get(folded) ??
      [...ancestorPaths(folded), folded].map((name) => this.#files.get(name)).find(Boolean);
  }

  /** Takes the name, or says why it cannot be had. */
  take(path: string): string | undefined {
    const rival = this.rival(path);
    if (rival) return `this file system cannot hold it beside '${printable(rival)}'`;
    this.#add(path);
  }

  #add(path: string): void {
    const folded = foldName(path);
    this.#files.set(folded, path);
    for (const directory of ancestorPaths(folded)) this.#directories.set(directory, path);
  }
}
