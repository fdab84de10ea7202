import { GitsnapError } from "../../base/error.ts";
import { ancestorPaths } from "../../base/repo_path.ts";
import type { Oid } from "../../format/hash.ts";
import { STASH_REF } from "../../format/refs/name.ts";
import { mergeTrees } from "../../history/merge/merge_trees.ts";
import type { MergeNote } from "../../history/merge/messages.ts";
import type { MergeConflict, TreeMerge } from "../../history/merge/types.ts";
import { type Change, diffTrees } from "../../history/diff/trees.ts";
import { editTree } from "../../history/tree/edit.ts";
import { listTreeFiles } from "../../history/tree/files.ts";
import type { Index } from "../../store/index/index.ts";
import { lockIndex } from "../../store/index/io.ts";
import { writeIndexTree } from "../../store/index/write_tree.ts";
import type { Objects } from "../../store/objects/objects.ts";
import { checkRefUpdates } from "../../store/refs/transaction.ts";
import type { Repository } from "../../store/repository.ts";
import { checkoutTree, resetIndex } from "../../worktree/checkout/checkout.ts";
import { entryFor } from "../../worktree/checkout/steps.ts";
import { checkTreeShape } from "../../worktree/checkout/check_trees.ts";
import { mergeSettings } from "../shared/merge/settings.ts";
import {
  dropEntry,
  readStashTrees,
  requireEntry,
  resolveStash,
  type StashEntry,
  type StashTrees,
} from "./entries.ts";

/** Options of {@linkcode applyStash} and {@linkcode popStash}. */
export interface ApplyStashOptions {
  /** A position, or a name such as `stash@{1}`. By default the newest entry. */
  stash?: number | string;
  /** Also stage again what was staged. By default `stash.index`. */
  index?: boolean;
}

/** What {@linkcode applyStash} or {@linkcode popStash} did. */
export interface ApplyStashResult {
  /** The stash's commit. */
  oid: Oid;
  /** False when conflicts are left to resolve. The entry then stays in the stash. */
  isClean: boolean;
  /** The paths that are left in conflict. */
  conflicts: MergeConflict[];
  /** What the merge did, and could not do. */
  notes: MergeNote[];
  /** The entry that was removed from the stash. */
  dropped?: StashEntry;
}

/** Applies a stash, and removes it from the list unless it conflicts. */
export async function popStash(
  repo: Repository,
  options: ApplyStashOptions = {},
): Promise<ApplyStashResult> {
  const entry = requireEntry(repo, options.stash);
  checkRefUpdates(repo, [{ name: STASH_REF, to: null, reason: "" }]);
  const result = await applyStash(repo, { ...options, stash: entry.oid });
  return result.isClean ? { ...result, dropped: await dropEntry(repo, entry) } : result;
}

/** Merges stashed changes into the files. `stash` may also be the id of any stash commit. */
export async function applyStash(
  repo: Repository,
  options: ApplyStashOptions = {},
): Promise<ApplyStashResult> {
  const { objects } = repo;
  repo.requireWorktree();
  const oid = await resolveStash(repo, options.stash);
  const stash = await readStashTrees(repo, oid);
  using locked = await lockIndex(repo);
  const { index } = locked;
  if (stash.untracked) await checkTreeShape(objects, stash.untracked, index);
  const current = await writeIndexTree(objects, index);
  const restages = options.index ?? repo.config.boolean("stash.index");
  const staged = restages ? await mergeStaged(repo, index, stash, current) : undefined;
  const merge = await mergeOnto(repo, index, stash, current, stash.files);
  const changes = await diffTrees(objects, current, merge.tree);
  const { to, untracked } = await withUntracked(objects, merge.tree, stash.untracked);

  await checkoutTree(repo, index, {
    from: current,
    to,
    conflicts: merge.stages,
    action: "the stash",
    protectsIgnored: untracked.length > 0,
    visible: [...changes.map(({ path }) => path), ...untracked],
  });
  index.update({ remove: untracked.filter((path) => index.get(path)) });
  if (merge.isClean && staged) await resetIndex(repo, index, staged);
  else if (merge.isClean) unstageUnlessNew(index, changes);
  await locked.commit();
  if (!merge.isClean) await (await import("../shared/merge/rerere.ts")).rerere(repo);
  return { oid, isClean: merge.isClean, conflicts: merge.conflicts, notes: merge.notes };
}

function mergeOnto(
  repo: Repository,
  index: Index,
  { base }: StashTrees,
  ours: Oid,
  theirs: Oid,
): Promise<TreeMerge> {
  const labels = { base: "Stash base", ours: "Updated upstream", theirs: "Stashed changes" };
  return mergeTrees(repo.objects, { base, ours, theirs }, {
    ...mergeSettings(repo, index),
    labels,
  });
}

/** What the index is to hold, if the stash has staged changes that it lacks. */
async function mergeStaged(
  repo: Repository,
  index: Index,
  stash: StashTrees,
  current: Oid,
): Promise<Oid | undefined> {
  if (stash.index === stash.base || stash.index === current) return undefined;
  const { tree, isClean, conflicts } = await mergeOnto(repo, index, stash, current, stash.index);
  if (isClean) return tree;
  throw new GitsnapError("conflict", "the stash's staged changes conflict with the index", {
    hint: "Try without --index.",
    data: { paths: conflicts.map(({ path }) => path) },
  });
}

/** Adds the untracked files to `tree`, so that one checkout checks and writes everything. */
async function withUntracked(
  objects: Objects,
  tree: Oid,
  untrackedTree: Oid | undefined,
): Promise<{ to: Oid; untracked: string[] }> {
  const files = await listTreeFiles(objects, untrackedTree);
  if (files.length === 0) return { to: tree, untracked: [] };
  const to = await editTree(objects, tree, files.map((file) => [file.path, file]));
  const changes = await diffTrees(objects, tree, to);
  const paths = changes.filter(({ before }) => before).map(({ path }) => path);
  if (paths.length === 0) return { to, untracked: changes.map(({ path }) => path) };
  throw new GitsnapError(
    "local_changes",
    `the stash's untracked files would overwrite these tracked ones:\n\t${paths.join("\n\t")}`,
    { hint: "Move them away with 'gitsnap mv', then try again.", data: { paths } },
  );
}

/** Unstages `changes`, except new files (which would become untracked) and the paths they replace. */
function unstageUnlessNew(index: Index, changes: readonly Change[]): void {
  const isReplaced = (path: string) =>
    index.hasDirectory(path) || [...ancestorPaths(path)].some((ancestor) => index.get(ancestor));
  index.update({
    put: changes.flatMap(({ path, before }) =>
      before && !isReplaced(path) ? entryFor(path, before) : []
    ),
  });
}
