/** Begins a rebase: writes its state and its todo list, and detaches HEAD at the new base. */
import { GitsnapError } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { resolveCommit } from "../../history/revision/resolve.ts";
import { runHook } from "../../store/hooks/hooks.ts";
import { updateRefs } from "../../store/refs/transaction.ts";
import type { Repository } from "../../store/repository.ts";
import { withAutostash } from "../shared/merge/autostash.ts";
import type { PickStep } from "../shared/rewrite/step.ts";
import { makeTodo, type TodoItem } from "../shared/rewrite/todo.ts";
import { acceptTodo, editFirstTodo, unlessMistake } from "./edit_todo.ts";
import { autosquash, withExecSteps } from "./first_todo.ts";
import { findInPlace, recordReplay, replayIntoWorktree } from "./picks.ts";
import type { RebasePlan } from "./plan.ts";
import { endRebase, headUpdate, resultPlace, runTodo, stopped } from "./run.ts";
import { REBASE_AUTOSTASH, type Run, writeRebase } from "./state.ts";
import type { RebaseOptions, RebaseResult } from "./types.ts";
import { planRefUpdates } from "./update_refs.ts";

export async function startRebase(
  repo: Repository,
  plan: RebasePlan,
  options: RebaseOptions & { reflogAction: string },
): Promise<RebaseResult> {
  const { editTodo, exec = [], editor, runCommand, reflogAction: action } = options;
  const { branch, original, onto, rootPlaceholder } = plan;
  const empty = options.empty ?? (editTodo ? "stop" : exec.length > 0 ? "keep" : "drop");
  const style = { ...options, empty, rootPlaceholder };
  const steps = plan.alreadyUpstream
    .map((source): PickStep => ({ source, status: "dropped", conflicts: [], notes: [] }));
  const run: Run = { branch, original, onto, style, action, editor, runCommand, steps };
  const previous = await resolveCommit(repo, "HEAD");
  const reschedules = options.rescheduleFailedExec ??
    repo.config.boolean("rebase.rescheduleFailedExec");

  const base = plan.isUpToDate ? original : onto;
  async function checkOutFirstSteps() {
    const chosen = plan.isUpToDate ? [] : await chooseTodo(repo, plan, options);
    if (editTodo) refuseIfMoved(repo, run, previous);
    const [todo, mistake] = Array.isArray(chosen) ? [chosen] : [[], chosen];
    const { inPlace, tip } = await findInPlace(repo, options.force ? [] : todo, base);
    // Nothing but picks is all or nothing. An edited list must outlast a step that is refused.
    const count = plan.hasOnlyPicks ? todo.length : inPlace;
    const replay = await replayIntoWorktree(repo, todo.slice(0, count), base, style);
    return { todo, count, inPlace, replay, tip, mistake };
  }
  writeRebase(repo, run, reschedules);
  const first =
    await (options.autostash
      ? withAutostash(repo, REBASE_AUTOSTASH, checkOutFirstSteps)
      : checkOutFirstSteps()).catch(async (error) => {
        await endRebase(repo);
        throw error;
      });
  if (plan.isUpToDate) return await finishUpToDate(repo, run, options.branch);

  await updateRefs(repo, [
    { name: "ORIG_HEAD", to: original, reason: "updating ORIG_HEAD" },
    {
      ...headUpdate(undefined, first.tip, `${action} (start): checkout ${plan.ontoName}`),
      expected: previous,
    },
  ]);
  await runHook(repo, "post-checkout", { args: [previous, first.tip, "1"] });
  if (first.mistake) throw first.mistake;
  await recordReplay(repo, run, first);
  if (first.replay.conflict) return stopped(repo, run, "conflicted");
  if (steps.at(-1)?.status === "empty") return stopped(repo, run, { reason: "empty" });
  return await runTodo(repo, run, first.todo.slice(first.count));
}

/** A mistake in the edited list is returned: the rebase begins even so, and the list is kept. */
async function chooseTodo(
  repo: Repository,
  { commits, branch }: RebasePlan,
  { editTodo, exec, ...options }: RebaseOptions,
): Promise<TodoItem[] | GitsnapError> {
  const { config } = repo;
  const picks = await makeTodo(repo, "pick", commits);
  const movesOthers = options.updateRefs ?? config.boolean("rebase.updateRefs");
  let todo = movesOthers ? planRefUpdates(repo, picks, branch) : picks;
  if (options.autosquash ?? (editTodo && config.boolean("rebase.autoSquash"))) {
    todo = await autosquash(repo, todo);
  }
  if (exec) todo = withExecSteps(todo, exec);
  if (!editTodo) return todo;
  await editFirstTodo(repo, todo.length > 0 ? todo : [{ command: "noop", text: "" }], editTodo);
  const edited = await acceptTodo(repo, { cancelsIfEmpty: true }).catch(unlessMistake);
  if (!Array.isArray(edited) || edited.length > 0) return edited;
  throw new GitsnapError("invalid_argument", "the todo list is empty, so nothing was rebased", {
    hint: "To leave out every commit, write 'drop' before each.",
    data: { todo: true },
  });
}

/** A commit made while the list was in the editor is not in the list, and would be left behind. */
function refuseIfMoved({ refs }: Repository, { branch, original }: Run, head: Oid): void {
  if (refs.head().oid === head && (!branch || refs.oid(branch) === original)) return;
  const message = "the branch moved while the todo list was being edited, so nothing was rebased";
  throw new GitsnapError("ref_moved", message, { hint: "Start the rebase again." });
}

/** A branch that was named is switched to, even though it needs no rebase. */
async function finishUpToDate(
  repo: Repository,
  { branch, original, action }: Run,
  named: string | undefined,
): Promise<RebaseResult> {
  if (named) await updateRefs(repo, [headUpdate(branch, original, `${action}: checkout ${named}`)]);
  await endRebase(repo);
  return { status: "upToDate", ...resultPlace(repo, branch), steps: [] };
}
