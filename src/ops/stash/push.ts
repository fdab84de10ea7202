import { hasCode, unsupported } from "../../base/error.ts";
import { ancestorPaths } from "../../base/repo_path.ts";
import type { Oid } from "../../format/hash.ts";
import { Mode } from "../../format/object/tree.ts";
import type { Pathspec } from "../../format/pattern/pathspec.ts";
import { displayRefName, STASH_REF } from "../../format/refs/name.ts";
import { commitTitle } from "../../history/commit_title.ts";
import { diffTreeToIndex } from "../../history/diff/index.ts";
import { diffTrees } from "../../history/diff/trees.ts";
import { resolveTree } from "../../history/revision/resolve.ts";
import { editTree } from "../../history/tree/edit.ts";
import type { Settings } from "../../store/config/config.ts";
import { resolveIdentity } from "../../store/identity.ts";
import { Index } from "../../store/index/index.ts";
import { lockIndex, readIndex } from "../../store/index/io.ts";
import { refuseConflicts, writeIndexTree } from "../../store/index/write_tree.ts";
import { clearMergeState } from "../../store/operation_state.ts";
import { parsePathspec } from "../../store/pathspec.ts";
import { checkHeadCanMove, updateRefs } from "../../store/refs/transaction.ts";
import type { Repository } from "../../store/repository.ts";
import { applySteps, stepsForTracked, stepsForUntracked } from "../../worktree/add/stage.ts";
import { planCheckout, resetIndex } from "../../worktree/checkout/checkout.ts";
import { nameNotUtf8 } from "../../worktree/disk.ts";
import { IgnoreRules } from "../../worktree/rules/ignore.ts";
import { scanFiles } from "../../worktree/status/scan.ts";
import { Worktree } from "../../worktree/worktree.ts";
import { createCommit } from "../shared/commit/create.ts";
import { resetUpdates } from "../shared/refs/reflog.ts";
import type { StashEntry, StashTrees } from "./entries.ts";

/** Options of {@linkcode pushStash}. */
export interface PushStashOptions {
  /** What the list is to say of the entry. By default it names HEAD's commit. */
  message?: string;
  /** Also stash untracked files; with `"all"`, ignored ones too. */
  untracked?: boolean | "all";
  /** Stash only the staged changes. */
  staged?: boolean;
  /** Leave the staged changes in the index and the files. */
  keepIndex?: boolean;
  /** Stash only the paths that match these pathspecs. */
  paths?: readonly string[];
}

/** Stashes local changes. Returns the new entry, or `null` when there was nothing to save. */
export async function pushStash(
  repo: Repository,
  options: PushStashOptions = {},
): Promise<StashEntry | null> {
  if (options.staged && options.untracked) {
    throw unsupported("stashing untracked files with --staged", "Stage them first.");
  }
  const saved = await stashChanges(repo, options, (to, reason) => {
    if (!options.paths?.length) checkHeadCanMove(repo, "ORIG_HEAD");
    return updateRefs(repo, [{ name: STASH_REF, to, reason, forceLog: true }]);
  });
  if (!saved) return null;
  // Stashing everything counts as a hard reset, in the reflog and for a merge that has stopped.
  if (!options.paths?.length && !(options.staged && options.keepIndex)) {
    const head = repo.refs.head().oid!;
    await updateRefs(repo, resetUpdates(repo, head, head, "HEAD"));
    await clearMergeState(repo);
  }
  return { position: 0, ...saved };
}

/**
 * Makes a stash commit of the tracked files, and changes neither them nor the list. Returns `null`
 * when there is nothing to save. {@linkcode storeStash} puts the commit in the list.
 */
export async function createStash(
  repo: Repository,
  { message }: Pick<PushStashOptions, "message"> = {},
): Promise<Omit<StashEntry, "position"> | null> {
  const base = await resolveTree(repo, "HEAD");
  const index = await readIndex(repo);
  refuseConflicts(index);
  const trees = await stageEverything(new Worktree(repo, index), base, parsePathspec(repo), {});
  return trees ? await commitStash(repo, trees, message) : null;
}

/**
 * Commits the local changes, lets `record` keep that commit, and only then takes them out of the
 * files. For that the changes are staged, so the checkout sees that nothing unsaved is lost.
 */
export async function stashChanges(
  repo: Repository,
  options: PushStashOptions,
  record: (oid: Oid, message: string) => Promise<void> | void,
): Promise<{ oid: Oid; message: string } | undefined> {
  const pathspec = parsePathspec(repo, options.paths);
  const base = await resolveTree(repo, "HEAD");
  using locked = await lockIndex(repo);
  const { index } = locked;
  refuseConflicts(index);
  const trees = await stageEverything(new Worktree(repo, index), base, pathspec, options);
  if (!trees) return undefined;

  const to = await treeAfterStash(repo, trees, pathspec, options);
  const parts = options.staged
    ? await (await import("./staged.ts")).separateStaged(repo.objects, trees, pathspec)
    : undefined;
  const plan = await planCheckout(repo, index, {
    to: parts?.rest ?? to,
    localChanges: "keep-unstaged",
    // Git too overwrites an ignored file only when it stashes everything.
    protectsIgnored: !pathspec.isAll || options.staged,
    action: "stash",
  });
  const saved = await commitStash(
    repo,
    { ...trees, files: parts?.staged ?? trees.files },
    options.message,
  );
  await plan.apply(async () => await record(saved.oid, saved.message));
  if (parts) await resetIndex(repo, index, to);
  await locked.commit();
  return saved;
}

/** Stages the local changes and writes the stash's trees; `undefined` if no matching path changed. */
async function stageEverything(
  worktree: Worktree,
  base: Oid,
  pathspec: Pathspec,
  options: PushStashOptions,
): Promise<StashTrees | undefined> {
  const { index, disk, repo: { objects } } = worktree;
  if (!options.untracked) {
    pathspec.requireMatches(index.matching(pathspec.withoutExclusions()).map(({ path }) => path));
  }
  const untracked = await findUntracked(worktree, pathspec, options);
  const staged = await diffTreeToIndex(objects, base, index, pathspec);
  const changed = await stepsForTracked(worktree, pathspec);
  const hasChanges = staged.length > 0 || changed.some(({ now }) => now?.mode !== Mode.gitlink);
  if (!hasChanges && untracked.length === 0) return undefined;
  const intentToAddEntry = index.table.special().find(({ intentToAdd }) => intentToAdd);
  if (intentToAddEntry) {
    throw unsupported(
      `stashing beside the intent-to-add '${intentToAddEntry.path}'`,
      "Add or reset it.",
    );
  }

  const indexTree = await writeIndexTree(objects, index);
  // A file whose deletion is staged, but that is still there, is saved with the tracked ones.
  const undeleted = staged.filter(({ path, after }) =>
    !after && (disk.lstat(path)?.kind ?? "directory") !== "directory"
  ).map(({ path }) => path);
  // A file that was added and then deleted equals HEAD again, so git saves it as it was staged.
  const added = new Set(staged.filter(({ before }) => !before).map(({ path }) => path));
  const differing = changed.filter(({ path, now }) => now || !added.has(path));
  await applySteps(worktree, [...differing, ...await stepsForUntracked(worktree, undeleted)]);
  const files = await writeIndexTree(objects, index);
  // Such a file's deletion is staged now, so that the checkout writes it again for `keepIndex`,
  // and does not take whatever replaced the file for an unsaved change.
  const isReplaced = (path: string) =>
    disk.lstat(path) !== undefined ||
    [...ancestorPaths(path)].some((above) => disk.lstat(above)?.kind === "file");
  const deletions = changed.filter(({ path, now }) =>
    !now && (options.keepIndex || isReplaced(path))
  );
  await applySteps(worktree, deletions);
  if (!options.untracked) return { base, index: indexTree, files, untracked: undefined };

  await applySteps(worktree, await stepsForUntracked(worktree, untracked));
  const others = new Index(untracked.flatMap((path) => index.get(path) ?? []));
  return { base, index: indexTree, files, untracked: await writeIndexTree(objects, others) };
}

async function findUntracked(
  worktree: Worktree,
  pathspec: Pathspec,
  options: PushStashOptions,
): Promise<string[]> {
  if (!options.untracked) return [];
  const { repo, index } = worktree;
  const rules = options.untracked === "all"
    ? undefined
    : await IgnoreRules.inRepository(repo, index);
  const scan = await scanFiles(worktree, { tracked: index.entries, rules, pathspec });
  if (scan.nonUtf8.length > 0) throw nameNotUtf8(scan.nonUtf8[0]);
  // Another repository cannot be saved, so it stays where it is.
  return scan.untracked.filter((path) => !path.endsWith("/"));
}

/** The index, with the matching paths back at HEAD unless the index is kept. */
async function treeAfterStash(
  { objects }: Repository,
  { base, index }: StashTrees,
  pathspec: Pathspec,
  { keepIndex }: PushStashOptions,
): Promise<Oid> {
  if (keepIndex) return index;
  if (pathspec.isAll) return base;
  const undone = await diffTrees(objects, index, base, pathspec);
  return await editTree(objects, index, undone.map(({ path, after }) => [path, after]));
}

export async function commitStash(
  repo: Repository,
  trees: StashTrees,
  note: string | undefined,
): Promise<{ oid: Oid; message: string }> {
  const { branch, oid: head } = repo.refs.head();
  const name = branch ? displayRefName(branch) : "(no branch)";
  const headTitle = `${name}: ${await commitTitle(repo, head!)}`;
  const settings = withFallbackIdentity(repo);
  const commit = async (tree: Oid, parents: Oid[], message: string) =>
    (await createCommit(settings, repo.objects, { tree, parents, message, sign: false })).oid;

  const parents = [head!, await commit(trees.index, [head!], `index on ${headTitle}\n`)];
  if (trees.untracked) {
    parents.push(await commit(trees.untracked, [], `untracked files on ${headTitle}\n`));
  }
  const message = note ? `On ${name}: ${note}` : `WIP on ${headTitle}`;
  return { oid: await commit(trees.files, parents, message), message };
}

/** A stash stays private, so it does not need to know who the user is. */
function withFallbackIdentity(repo: Repository): Settings {
  const env = { ...repo.context.env };
  for (const role of ["author", "committer"] as const) {
    try {
      resolveIdentity(repo, role);
    } catch (error) {
      if (!hasCode(error, "missing_identity")) throw error;
      env[`GIT_${role.toUpperCase()}_NAME`] ||= "git stash";
      env[`GIT_${role.toUpperCase()}_EMAIL`] ??= "git@stash";
    }
  }
  return { config: repo.config, context: repo.context.with({ env }) };
}
