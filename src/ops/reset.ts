/**
 * A reset locks HEAD and ORIG_HEAD, changes the index and the files as its mode asks
 * (worktree/checkout/), and then moves the refs. With paths it changes only index entries.
 *
 * @module
 */
import { GitsnapError } from "../base/error.ts";
import { compareText } from "../base/text.ts";
import type { Oid } from "../format/hash.ts";
import { Pathspec } from "../format/pattern/pathspec.ts";
import { type ChangeKind, kindOfChange } from "../history/diff/trees.ts";
import { resolveCommit, resolveTree } from "../history/revision/resolve.ts";
import type { Index } from "../store/index/index.ts";
import { lockIndex, readIndex } from "../store/index/io.ts";
import { refuseConflicts } from "../store/index/write_tree.ts";
import { clearMergeState, hasState, inProgressError } from "../store/operation_state.ts";
import { parsePathspec } from "../store/pathspec.ts";
import { updateRefs } from "../store/refs/transaction.ts";
import type { Repository } from "../store/repository.ts";
import { checkoutTree, resetIndex } from "../worktree/checkout/checkout.ts";
import { findChanges } from "../worktree/status/changes.ts";
import { Worktree } from "../worktree/worktree.ts";
import { resetUpdates } from "./shared/refs/reflog.ts";
import { submodulePlanner } from "./shared/submodule/recursion.ts";
import type { RecurseOptions } from "./shared/submodule/types.ts";

/**
 * What moves with the branch: nothing (`soft`), the index (`mixed`), or the files too. Of local
 * changes, `hard` keeps none, `merge` the unstaged ones and `keep` all; the last two refuse if a
 * change that they keep is in the way.
 */
export type ResetMode = "soft" | "mixed" | "hard" | "merge" | "keep";

/** Options of {@linkcode reset}. */
export interface ResetOptions extends RecurseOptions {
  /** The commit to go to; with `paths`, any tree-ish. By default HEAD. */
  target?: string;
  /** By default `mixed`. */
  mode?: ResetMode;
  /** Resets only the index entries that these pathspecs match, and leaves the branch alone. */
  paths?: readonly string[];
}

/** What {@linkcode reset} did. */
export interface ResetResult {
  /** The commit that HEAD is at now; absent on a branch that has none. */
  oid?: Oid;
  /** The commit that it was at. */
  previous?: Oid;
  /** After a mixed reset, the files that differ from the index. */
  unstaged?: { path: string; kind: ChangeKind | "unmerged" }[];
}

/** Moves the current branch to a commit, or takes paths in the index back to how it has them. */
export async function reset(repo: Repository, options: ResetOptions = {}): Promise<ResetResult> {
  const { target = "HEAD", mode = "mixed", paths = [] } = options;
  const previous = repo.refs.head().oid;
  const isUnborn = !previous && target === "HEAD";
  if (mode !== "soft") repo.requireWorktree();
  if (paths.length > 0) {
    if (mode !== "mixed") {
      throw new GitsnapError("invalid_argument", `cannot do a ${mode} reset with paths`, {
        hint: "'gitsnap restore' puts single files back.",
      });
    }
    const tree = isUnborn ? repo.hash.emptyTree : await resolveTree(repo, target);
    const unstaged = await resetMixed(repo, tree, parsePathspec(repo, paths));
    return { oid: previous, previous, unstaged };
  }

  const oid = isUnborn ? undefined : await resolveCommit(repo, target);
  const tree = oid ? await resolveTree(repo, oid) : repo.hash.emptyTree;
  if (mode === "soft" || mode === "keep") await refuseDuringMerge(repo, mode);
  let unstaged: ResetResult["unstaged"];
  await updateRefs(repo, oid ? resetUpdates(repo, previous, oid, target) : [], async () => {
    if (mode === "mixed") unstaged = await resetMixed(repo, tree, Pathspec.all);
    else if (mode !== "soft") await resetFiles(repo, tree, mode, options);
  });
  await clearMergeState(repo);
  return { oid, previous, unstaged };
}

async function refuseDuringMerge(repo: Repository, mode: ResetMode): Promise<void> {
  if (hasState(repo, "MERGE_HEAD")) throw inProgressError("merge", `do a ${mode} reset`);
  refuseConflicts(await readIndex(repo));
}

async function resetMixed(
  repo: Repository,
  tree: Oid,
  pathspec: Pathspec,
): Promise<ResetResult["unstaged"]> {
  using locked = await lockIndex(repo);
  await resetIndex(repo, locked.index, tree, pathspec);
  const unstaged = await listUnstaged(repo, locked.index);
  await locked.commit();
  return unstaged;
}

async function listUnstaged(repo: Repository, index: Index): Promise<ResetResult["unstaged"]> {
  const changed = (await findChanges(new Worktree(repo, index))).map(({ entry, now }) => {
    const before = entry.intentToAdd && now ? undefined : entry;
    const after = now && { mode: now.mode, oid: entry.oid };
    return { path: entry.path, kind: kindOfChange({ path: entry.path, before, after }) };
  });
  const unmerged = index.conflictedPaths().map((path) => ({ path, kind: "unmerged" as const }));
  return [...changed, ...unmerged].sort((a, b) => compareText(a.path, b.path));
}

const LOCAL_CHANGES = { hard: "discard", merge: "keep-unstaged", keep: "keep" } as const;

async function resetFiles(
  repo: Repository,
  to: Oid,
  mode: keyof typeof LOCAL_CHANGES,
  { recurseSubmodules }: ResetOptions,
): Promise<void> {
  using locked = await lockIndex(repo);
  const from = mode === "keep" ? await resolveTree(repo, "HEAD") : undefined;
  const submodules = await submodulePlanner(repo, recurseSubmodules);
  const move = { from, to, submodules, localChanges: LOCAL_CHANGES[mode], action: "reset" };
  await checkoutTree(repo, locked.index, move);
  if (mode === "keep") await resetIndex(repo, locked.index, to);
  await locked.commit();
}
