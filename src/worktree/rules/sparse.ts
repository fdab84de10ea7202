/** A sparse checkout keeps only some files on disk. The others' entries are marked skip-worktree. */
import { join } from "@std/path";
import { parentPath } from "../../base/repo_path.ts";
import { lastMatch, parseIgnoreFile } from "../../format/pattern/ignore_file.ts";
import type { IndexEntry } from "../../format/index/file.ts";
import { Mode } from "../../format/object/tree.ts";
import type { Repository } from "../../store/repository.ts";
import { readUserText } from "../../system/files.ts";
import { compareEntries } from "../status/changes.ts";
import type { Step } from "../checkout/steps.ts";
import type { Worktree } from "../worktree.ts";

/** Whether a path belongs on disk. */
export type SparseTest = (path: string, isSubmodule?: boolean) => boolean;

/**
 * Absent unless the checkout is sparse. A path that no pattern matches goes as its directory does.
 * Cone mode only restricts how patterns are written, so this rule serves both modes.
 */
export function readSparseTest({ config, gitDir }: Repository): SparseTest | undefined {
  if (!config.boolean("core.sparseCheckout")) return undefined;
  const text = readUserText(join(gitDir, "info/sparse-checkout"));
  if (text === undefined) return undefined;
  const patterns = parseIgnoreFile(text, config.boolean("core.ignoreCase"));
  const directories = new Map([["", false]]);

  function includes(path: string, isDirectory = false): boolean {
    const match = lastMatch(patterns, path, isDirectory);
    if (match) return !match.isNegated;
    const parent = parentPath(path);
    if (!directories.has(parent)) directories.set(parent, includes(parent, true));
    return directories.get(parent)!;
  }

  return includes;
}

/** In a sparse checkout, a file that is there after all counts again, as it does for git. */
export function isSkipped({ config, disk }: Worktree, { path, skipWorktree }: IndexEntry): boolean {
  if (!skipWorktree) return false;
  return !config.boolean("core.sparseCheckout") ||
    config.boolean("sparse.expectFilesOutsideOfPatterns") || !disk.look(path);
}

/** Hides the steps outside the patterns, and adds one for each other file on the wrong side. */
export async function followSparsePatterns(
  worktree: Worktree,
  steps: readonly Step[],
  visible: ReadonlySet<string>,
): Promise<readonly Step[]> {
  const includes = readSparseTest(worktree.repo);
  if (!includes) return steps;
  const place = (step: Step): Step => {
    if (!step.next) return step;
    const isHidden = !visible.has(step.path) &&
      !includes(step.path, step.next.mode === Mode.gitlink);
    return { ...step, next: { ...step.next, skipWorktree: isHidden }, isHidden };
  };

  const moving = new Set(steps.map(({ path }) => path));
  const others = worktree.index.entries
    .filter(({ path, stage, mode }) => stage === 0 && mode !== Mode.gitlink && !moving.has(path));
  const isThere = ({ path }: { path: string }) => worktree.disk.look(path) !== undefined;
  const entering = others.filter((entry) => entry.skipWorktree && includes(entry.path));
  const leaving = others.filter((entry) =>
    !includes(entry.path) && (!entry.skipWorktree || isThere(entry))
  );
  const { changes } = await compareEntries(worktree, leaving.filter(isThere));
  const changed = new Set(changes.map(({ entry }) => entry));
  for (const { path } of changed) {
    worktree.context.notice("warning", `'${path}' has changes, so the sparse checkout keeps it`);
  }
  return [
    ...steps.map(place),
    ...[...entering, ...leaving].map((current) => {
      const step = { path: current.path, current, next: current };
      const stays = changed.has(current) || (includes(current.path) && isThere(current));
      if (!stays) return place(step);
      return { ...step, next: { ...current, skipWorktree: false }, keepsFile: true };
    }),
  ];
}
