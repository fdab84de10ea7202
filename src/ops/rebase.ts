/**
 * A rebase works through a todo list, and keeps it in git's `rebase-merge` directory (state.ts), so
 * that git or gitsnap can go on from any stop. In rebase/:
 *
 *     plan.ts           chooses the commits and their new base
 *     start.ts          makes the list, with first_todo.ts and edit_todo.ts, and detaches HEAD
 *     run.ts            takes the steps in turn, and at the end moves the branch
 *     picks.ts          replays a run of picks in memory (shared/rewrite/), with one checkout
 *     commit_step.ts    commits a step that needs hooks or an editor; fixup_chain.ts words it
 *     update_refs.ts    moves other branches along
 *     steps.ts          tells the kinds of step apart
 *
 * @module
 */
import { GitsnapError } from "../base/error.ts";
import { resolveCommit } from "../history/revision/resolve.ts";
import { treeOf } from "../history/tree/files.ts";
import { mayRunFromRepository } from "../store/config/safe_directory.ts";
import { requireHookApproval } from "../store/hooks/hooks.ts";
import { readIndex } from "../store/index/io.ts";
import {
  clearMergeState,
  inProgressError,
  keepAutostash,
  notInProgressError,
  rebaseInProgress,
  refuseOperationInProgress,
  removeState,
} from "../store/operation_state.ts";
import { checkHeadCanMove, updateRefs } from "../store/refs/transaction.ts";
import type { Repository } from "../store/repository.ts";
import { commitResolved, leaveStop } from "./rebase/commit_step.ts";
import { acceptTodo, editRemainingTodo } from "./rebase/edit_todo.ts";
import { checkExecCommand } from "./rebase/first_todo.ts";
import { planRebase } from "./rebase/plan.ts";
import {
  deleteLabels,
  endRebase,
  headUpdate,
  resultPlace,
  runTodo,
  stillInProgress,
} from "./rebase/run.ts";
import { startRebase } from "./rebase/start.ts";
import {
  hasFile,
  isRebaseUnstarted,
  readRebase,
  readStop,
  readStyle,
  readTodo,
  REBASE_AUTOSTASH,
  recordRewritten,
  type Run,
  unstartedError,
} from "./rebase/state.ts";
import { isFixupNext } from "./rebase/steps.ts";
import type {
  RebaseOptions,
  RebaseResult,
  ResumeRebaseOptions,
  TodoEditor,
} from "./rebase/types.ts";
import { syncRefUpdates } from "./rebase/update_refs.ts";
import { reflogAction } from "./shared/refs/reflog.ts";
import {
  refuseUncommitted,
  requireCleanWorktree,
  uncommittedPaths,
} from "./shared/rewrite/clean_worktree.ts";
import { encodeTodo, type TodoItem } from "./shared/rewrite/todo.ts";
import { updateWorktree } from "./shared/update_worktree.ts";

export type { RebaseResult, ResumeRebaseOptions, TodoEditor } from "./rebase/types.ts";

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
  options.exec?.forEach(checkExecCommand);
  const plan = await planRebase(repo, options);
  const autostash = options.autostash ?? repo.config.boolean("rebase.autoStash");
  if (!autostash) await requireCleanWorktree(repo);
  refuseOperationInProgress(repo, "rebase");
  if (!plan.isUpToDate && !options.noVerify) {
    const args = [plan.upstreamName, ...options.branch === undefined ? [] : [options.branch]];
    await requireHookApproval(repo, "pre-rebase", { args });
  }
  if (!plan.isUpToDate || options.branch) checkHeadCanMove(repo, "ORIG_HEAD", plan.branch);
  const action = options.reflogAction ?? rebaseAction(repo);
  return await startRebase(repo, plan, { ...options, autostash, reflogAction: action });
}

/** Commits what is staged for the step at which a rebase stopped, and does the rest. */
export async function continueRebase(
  repo: Repository,
  options: ResumeRebaseOptions = {},
): Promise<RebaseResult> {
  const { run, todo } = await readRun(repo, options);
  await refuseUnresolved(repo);
  const { staged, unstaged } = await uncommittedPaths(repo);
  refuseUncommitted(unstaged, "Stage them with 'gitsnap add', or stash them.");
  const { source, amended } = readStop(repo);
  if (!source || (amended && amended !== repo.refs.head().oid)) {
    refuseUncommitted(
      staged,
      "Commit them, with --amend if they belong to HEAD, and then continue.",
    );
  } else if (staged.length > 0) {
    const commit = await commitResolved(repo, run, source).catch((error) => {
      throw stillInProgress(repo, error);
    });
    run.steps.push({ source, status: "committed", commit, conflicts: [], notes: [] });
  }
  return await resume(repo, run, todo);
}

/** Drops the step at which a rebase stopped, with all uncommitted changes, and does the rest. */
export async function skipRebase(
  repo: Repository,
  options: ResumeRebaseOptions = {},
): Promise<RebaseResult> {
  const { run, todo } = await readRun(repo, options);
  await updateWorktree(repo, { to: await treeOf(repo, repo.refs.head().oid), ...DISCARD_CHANGES });
  return await resume(repo, run, todo);
}

/** Changes the steps that a stopped rebase has left, and returns them as lines. */
export async function editRebaseTodo(
  repo: Repository,
  { editTodo }: { editTodo: TodoEditor },
): Promise<{ todo: string[] }> {
  readRebase(repo);
  const todo = await editRemainingTodo(repo, editTodo);
  return { todo: todo.map((item) => encodeTodo([item]).trimEnd()) };
}

/** Forgets a rebase, and leaves HEAD and the files as they are. An autostash joins the stash list. */
export async function quitRebase(repo: Repository): Promise<RebaseResult> {
  const found = rebaseInProgress(repo);
  if (!found) throw notInProgressError("rebase");
  await keepAutostash(repo, `${found.directory}/autostash`);
  await deleteLabels(repo);
  removeState(repo, found.directory);
  return { status: "quit", ...resultPlace(repo, found.branch), steps: [] };
}

/** Gives up a rebase, and puts the branch and the files back as they were before it. */
export async function abortRebase(repo: Repository): Promise<RebaseResult> {
  if (isRebaseUnstarted(repo)) return await abortUnstarted(repo);
  const { branch, original: oid } = readRebase(repo);
  checkHeadCanMove(repo, branch);
  await updateWorktree(repo, { to: await treeOf(repo, oid), ...DISCARD_CHANGES });
  const reason = `${rebaseAction(repo)} (abort): returning to ${branch ?? oid}`;
  if (branch) {
    const tip = repo.refs.oid(branch) ?? oid;
    await updateRefs(repo, [{ name: branch, to: oid, reason }]);
    if (tip !== oid) {
      repo.context.notice(
        "warning",
        `${branch} had moved to ${tip} during the rebase, and is reset`,
      );
    }
  }
  await updateRefs(repo, [headUpdate(branch, oid, reason)]);
  await clearMergeState(repo);
  await endRebase(repo);
  return { status: "aborted", ...resultPlace(repo, branch), steps: [] };
}

/** Aborts a rebase that moved nothing. Its autostash is only listed: the files may still hold it. */
async function abortUnstarted(repo: Repository): Promise<RebaseResult> {
  await resolveCommit(repo, "HEAD");
  const { branch } = repo.refs.head();
  await keepAutostash(repo, REBASE_AUTOSTASH);
  await endRebase(repo);
  return { status: "aborted", ...resultPlace(repo, branch), steps: [] };
}

async function readRun(
  repo: Repository,
  { editor, runCommand }: ResumeRebaseOptions,
): Promise<{ run: Run; todo: TodoItem[] }> {
  const rebase = readRebase(repo);
  checkHeadCanMove(repo, rebase.branch);
  // This is what remains of a rebase that was killed while its list was in the editor.
  if (!hasFile(repo, "done") && repo.refs.head().branch) throw unstartedError();
  const style = readStyle(repo);
  const todo = await (hasFile(repo, "dropped") ? acceptTodo(repo) : readTodo(repo));
  const runsCommands = todo.some(({ command }) => command === "exec");
  if (runsCommands && !mayRunFromRepository(repo, "the commands of the todo list")) {
    throw new GitsnapError("untrusted_repository", "the rebase cannot go on without its commands");
  }
  return {
    run: { ...rebase, style, action: rebaseAction(repo), editor, runCommand, steps: [] },
    todo,
  };
}

async function refuseUnresolved(repo: Repository): Promise<void> {
  const paths = (await readIndex(repo)).conflictedPaths();
  if (paths.length === 0) return;
  const message = `cannot continue: there are unresolved conflicts in:\n\t${paths.join("\n\t")}`;
  throw new GitsnapError("local_changes", message, {
    hint: "Resolve them, and mark each with 'gitsnap add' or 'gitsnap rm'.",
    data: { paths, rebase: true },
  });
}

async function resume(repo: Repository, run: Run, todo: TodoItem[]): Promise<RebaseResult> {
  const { source } = readStop(repo);
  if (source) recordRewritten(repo, [[source, undefined]]);
  await clearMergeState(repo);
  await leaveStop(repo, run, todo).catch((error) => {
    throw stillInProgress(repo, error);
  });
  if (!isFixupNext(todo)) recordRewritten(repo, [[undefined, repo.refs.head().oid]]);
  syncRefUpdates(repo, todo);
  return await runTodo(repo, run, todo);
}

function rebaseAction(repo: Repository): string {
  return reflogAction(repo) ?? "rebase";
}
