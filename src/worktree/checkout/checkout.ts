/**
 * The one routine that moves the index and the files to another tree, for every command that does.
 *
 *  1. `steps.ts` decides from the trees and the index what each path is to hold.
 *     `check_trees.ts` refuses malformed trees, `sparse_steps.ts` applies a sparse checkout's
 *     patterns, and `left_out.ts` sets aside the names that Windows or macOS cannot hold.
 *  2. `write_files.ts` checks the names, objects and conversions of what will be written.
 *  3. `obstacles.ts` looks at the disk for work that would be lost; `plan.ts` then refuses.
 *  4. Only then are files deleted (`delete_files.ts`) and written (`write_files_task.ts`), and the
 *     index and its cache tree (`cache_tree.ts`) updated, in memory.
 *
 * The caller holds the index's lock, commits it afterwards, and moves refs last. Until then the old
 * index stands, so after a crash the same command finds the same steps and finishes them.
 *
 * `replace_files.ts` stands apart: it writes the files of a patch, which no tree holds.
 *
 * @module
 */
import type { Oid } from "../../format/hash.ts";
import type { IndexEntry } from "../../format/index/file.ts";
import { Pathspec } from "../../format/pattern/pathspec.ts";
import { refuseReplacedFiles } from "../../history/walk/replacements.ts";
import type { Index } from "../../store/index/index.ts";
import { indexPath } from "../../store/index/io.ts";
import type { Repository } from "../../store/repository.ts";
import { lstat } from "../../system/files.ts";
import { isSkipped, readSparsePatterns } from "../rules/sparse.ts";
import { Worktree } from "../worktree.ts";
import { primeCacheTree } from "./cache_tree.ts";
import { type CheckoutPlan, localChangesError, planSteps, type SubmodulePlanner } from "./plan.ts";
import { followSparsePatterns } from "./sparse_steps.ts";
import {
  applyStepsToIndex,
  entryFor,
  revertingSteps,
  type Step,
  stepsBetweenTrees,
  stepsToTree,
} from "./steps.ts";
import { checkTreeShape } from "./check_trees.ts";

export interface Move {
  /** The tree that the index started from, usually HEAD's. Only `"keep"` needs it. */
  from?: Oid;
  /** The tree to go to; absent for the empty one. */
  to: Oid | undefined;
  /**
   * What happens to local changes:
   * - `"keep"`, the default, carries them over, and refuses where the two trees differ (switch, merge).
   * - `"keep-unstaged"` drops staged changes and conflicts, and keeps the rest (`reset --merge`).
   * - `"discard"` overwrites them all (`reset --hard`). It is also the quickest way to fill a clone.
   */
  localChanges?: "keep" | "keep-unstaged" | "discard";
  /** The command's name in a refusal, as in "would be overwritten by checkout". */
  action?: string;
  /** Stages 1 to 3, which the index gets for these paths. Their files get what `to` has. */
  conflicts?: readonly Pick<IndexEntry, "path" | "mode" | "oid" | "stage">[];
  /** Treats ignored files that are in the way like any other untracked file. */
  protectsIgnored?: boolean;
  /** With `"discard"`, still refuses to overwrite an untracked file. */
  protectsUntracked?: boolean;
  /** Paths that are written even outside a sparse checkout, as conflicts are. */
  visible?: readonly string[];
  /** Takes submodules along. */
  submodules?: SubmodulePlanner;
}

/** Checks out the tree, or fails with `local_changes` or another code before any change. */
export async function checkoutTree(repo: Repository, index: Index, move: Move): Promise<void> {
  await (await planCheckout(repo, index, move)).apply();
}

/** Makes every check, and changes nothing until `apply` is called. */
export async function planCheckout(
  repo: Repository,
  index: Index,
  move: Move,
): Promise<CheckoutPlan> {
  const { to = repo.hash.emptyTree, localChanges, action = "checkout", conflicts = [] } = move;
  const worktree = new Worktree(repo, index);
  await refuseReplacedFiles(repo);
  await checkTreeShape(repo.objects, to, index);
  const steps = await followSparsePatterns(
    worktree,
    await chooseSteps(worktree, { ...move, to, action }),
    new Set([...conflicts.map(({ path }) => path), ...move.visible ?? []]),
  );
  const overwrites = localChanges === "discard" ? "unmarked" : "nothing";
  const unchanged = move.submodules && localChanges === "discard" ? index.table.special() : [];
  const plan = await planSteps(worktree, steps, { ...move, action, overwrites, unchanged });
  return {
    async apply(beforeChange) {
      await plan.apply(beforeChange);
      const put = conflicts.map((side) => ({ ...entryFor(side.path, side), stage: side.stage }));
      index.update({ put });
      index.resolvedConflicts.clear();
      await primeCacheTree(repo.objects, to, index);
    },
  };
}

async function chooseSteps(
  worktree: Worktree,
  { from, to, localChanges = "keep", action }: Move & { to: Oid; action: string },
): Promise<Step[]> {
  const { repo, index } = worktree;
  if (localChanges !== "keep") {
    const steps = await stepsToTree(repo.objects, index, to);
    if (localChanges !== "discard") return steps;
    const changing = new Set(steps.map(({ path }) => path));
    const unchanging = index.entries.filter((it) =>
      !changing.has(it.path) && !isSkipped(worktree, it)
    );
    return [...steps, ...await revertingSteps(worktree, unchanging)];
  }
  // Without an index, as after `clone --no-checkout`, the missing entries are not staged deletions.
  const isInitialCheckout = index.table.length === 0 && !lstat(indexPath(repo));
  const base = isInitialCheckout ? undefined : from;
  const { steps, staged } = await stepsBetweenTrees(repo.objects, index, base, to);
  if (staged.length > 0) throw localChangesError(staged, action);
  return steps;
}

/** Makes the index equal to `tree` where `pathspec` matches, and leaves the files alone. */
export async function resetIndex(
  repo: Repository,
  index: Index,
  tree: Oid,
  pathspec: Pathspec = Pathspec.all,
): Promise<void> {
  await refuseReplacedFiles(repo);
  await checkTreeShape(repo.objects, tree, index, pathspec);
  const includes = readSparsePatterns(repo);
  const steps = (await stepsToTree(repo.objects, index, tree, pathspec)).map((step) => {
    const isNewOutside = step.next && !step.current && includes?.(step.path) === false;
    return isNewOutside ? { ...step, next: { ...step.next!, skipWorktree: true } } : step;
  });
  applyStepsToIndex(index, steps);
  if (pathspec.isAll) await primeCacheTree(repo.objects, tree, index);
}
