/**
 * rebase/plan.ts chooses the commits and their new base. rebase/run.ts replays them in memory
 * (shared/rewrite/), checks out the result once, and then moves the refs. rebase/state.ts keeps
 * the `rebase-merge` directory, from which git or gitsnap continues after a conflict.
 * rebase/update_refs.ts moves other branches along.
 *
 * @module
 */
import { displayRefName } from "../format/refs/name.ts";
import { resolveCommit } from "../history/revision/resolve.ts";
import { treeOf } from "../history/tree/files.ts";
import { requireHookApproval, runHook } from "../store/hooks/hooks.ts";
import {
  clearMergeState,
  inProgressError,
  keepAutostash,
  rebaseInProgress,
  refuseOperationInProgress,
} from "../store/operation_state.ts";
import { checkHeadCanMove, updateRefs } from "../store/refs/transaction.ts";
import type { Repository } from "../store/repository.ts";
import { commit } from "./commit.ts";
import { planRebase, type RebasePlan } from "./rebase/plan.ts";
import { endRebase, headUpdate, recordReplay, replayIntoWorktree } from "./rebase/run.ts";
import {
  clearStop,
  isRebaseUnstarted,
  readRebase,
  readTodo,
  REBASE_AUTOSTASH,
  recordRewritten,
  stoppedCommit,
  writeRebase,
} from "./rebase/state.ts";
import type { RebaseOptions, RebaseResult } from "./rebase/types.ts";
import { planRefUpdates } from "./rebase/update_refs.ts";
import { reusableParts } from "./shared/commit/create.ts";
import { withAutostash } from "./shared/merge/autostash.ts";
import type { ContinueOptions } from "./shared/merge/in_progress.ts";
import { reflogAction } from "./shared/refs/reflog.ts";
import {
  refuseUncommitted,
  requireCleanWorktree,
  uncommittedPaths,
} from "./shared/rewrite/clean_worktree.ts";
import type { PickStep } from "./shared/rewrite/step.ts";
import { makeTodo } from "./shared/rewrite/todo.ts";
import { updateWorktree } from "./shared/update_worktree.ts";

export type { RebaseResult } from "./rebase/types.ts";

/** `--skip` and `--abort` discard changes to tracked files, but overwrite no untracked file. */
const DISCARD_CHANGES = {
  localChanges: "discard",
  protectsUntracked: true,
  action: "rebase",
} as const;

/** Makes a branch's own commits again on another base. A conflict is a result, not an error. */
export async function rebase(repo: Repository, options: RebaseOptions = {}): Promise<RebaseResult> {
  repo.requireWorktree();
  if (rebaseInProgress(repo)) throw inProgressError("rebase", "start another rebase");
  const plan = await planRebase(repo, options);
  const autostash = options.autostash ?? repo.config.boolean("rebase.autoStash");
  if (!autostash) await requireCleanWorktree(repo);
  refuseOperationInProgress(repo, "rebase");
  if (!plan.isUpToDate && !options.noVerify) {
    const args = [plan.upstreamName, ...options.branch === undefined ? [] : [options.branch]];
    await requireHookApproval(repo, "pre-rebase", { args });
  }
  const action = options.reflogAction ?? rebaseAction(repo);
  const movesOthers = options.updateRefs ?? repo.config.boolean("rebase.updateRefs");
  const picks = await makeTodo(repo, "pick", plan.isUpToDate ? [] : plan.commits);
  const base = plan.isUpToDate ? plan.original : plan.onto;
  const previous = await resolveCommit(repo, "HEAD");

  if (!plan.isUpToDate || options.branch) checkHeadCanMove(repo, "ORIG_HEAD", plan.branch);
  writeRebase(repo, plan, options);
  const todo = movesOthers ? planRefUpdates(repo, picks, plan.branch) : picks;
  const work = () => replayIntoWorktree(repo, todo, base, options);
  const replay = await (autostash ? withAutostash(repo, REBASE_AUTOSTASH, work) : work())
    .catch(async (error) => {
      await endRebase(repo);
      throw error;
    });
  if (plan.isUpToDate) return await finishUpToDate(repo, plan, options.branch, action);
  await updateRefs(repo, [
    { name: "ORIG_HEAD", to: plan.original, reason: "updating ORIG_HEAD" },
    {
      ...headUpdate(undefined, base, `${action} (start): checkout ${plan.ontoName}`),
      expected: previous,
    },
  ]);
  await runHook(repo, "post-checkout", { args: [previous, base, "1"] });
  const result = await recordReplay(repo, plan, { todo, replay, action });
  const dropped = plan.alreadyUpstream
    .map((source): PickStep => ({ source, status: "dropped", conflicts: [], notes: [] }));
  return { ...result, steps: [...dropped, ...result.steps] };
}

/** Commits the resolved step of a rebase, and does the rest. */
export async function continueRebase(
  repo: Repository,
  { editor }: ContinueOptions = {},
): Promise<RebaseResult> {
  checkHeadCanMove(repo, readRebase(repo).branch);
  const { style: { sign } } = await readTodo(repo);
  const { staged, unstaged } = await uncommittedPaths(repo);
  refuseUncommitted(unstaged, "Resolve every conflict, and stage the files with 'gitsnap add'.");
  const source = stoppedCommit(repo);
  if (!source) refuseUncommitted(staged, "Commit them, and then continue.");
  if (!source || staged.length === 0) return await resume(repo, []);

  const made = await commit(repo, {
    ...reusableParts(repo, await repo.objects.readCommit(source)),
    editor,
    sign,
    allowEmptyMessage: !editor,
    noVerify: true,
    reflogAction: `${rebaseAction(repo)} (continue)`,
  });
  recordRewritten(repo, [[source, made.oid]]);
  return await resume(repo, [{
    source,
    status: "committed",
    commit: made,
    conflicts: [],
    notes: [],
  }]);
}

/** Drops the step at which a rebase stopped, with all uncommitted changes, and does the rest. */
export async function skipRebase(repo: Repository): Promise<RebaseResult> {
  checkHeadCanMove(repo, readRebase(repo).branch);
  await readTodo(repo);
  await updateWorktree(repo, { to: await treeOf(repo, repo.refs.head().oid), ...DISCARD_CHANGES });
  return await resume(repo, []);
}

/** Gives up a rebase, and puts the branch and the files back as they were before it. */
export async function abortRebase(repo: Repository): Promise<RebaseResult> {
  if (isRebaseUnstarted(repo)) return await abortUnstarted(repo);
  const { branch, original: oid } = readRebase(repo);
  checkHeadCanMove(repo, branch);
  await updateWorktree(repo, { to: await treeOf(repo, oid), ...DISCARD_CHANGES });
  const reason = `${rebaseAction(repo)} (abort): returning to ${branch ?? oid}`;
  if (branch) await updateRefs(repo, [{ name: branch, to: oid, reason }]);
  await updateRefs(repo, [headUpdate(branch, oid, reason)]);
  await clearMergeState(repo);
  await endRebase(repo);
  return { status: "aborted", branch: branch && displayRefName(branch), oid, steps: [] };
}

/** Aborts a rebase that moved nothing. Its autostash is only listed: the files may still hold it. */
async function abortUnstarted(repo: Repository): Promise<RebaseResult> {
  const oid = await resolveCommit(repo, "HEAD");
  const { branch } = repo.refs.head();
  await keepAutostash(repo, REBASE_AUTOSTASH);
  await endRebase(repo);
  return { status: "aborted", branch: branch && displayRefName(branch), oid, steps: [] };
}

async function resume(repo: Repository, steps: PickStep[]): Promise<RebaseResult> {
  const { todo, style } = await readTodo(repo);
  clearStop(repo);
  await clearMergeState(repo);
  const replay = await replayIntoWorktree(repo, todo, await resolveCommit(repo, "HEAD"), style);
  const action = rebaseAction(repo);
  const result = await recordReplay(repo, readRebase(repo), { todo, replay, action });
  return { ...result, steps: [...steps, ...result.steps] };
}

/** A branch that was named is switched to, even though it needs no rebase. */
async function finishUpToDate(
  repo: Repository,
  { branch, original: oid }: RebasePlan,
  named: string | undefined,
  action: string,
): Promise<RebaseResult> {
  if (named) await updateRefs(repo, [headUpdate(branch, oid, `${action}: checkout ${named}`)]);
  await endRebase(repo);
  return { status: "upToDate", branch: branch && displayRefName(branch), oid, steps: [] };
}

function rebaseAction(repo: Repository): string {
  return reflogAction(repo) ?? "rebase";
}
