/** Works through the todo list until a step stops it, or the rebase can end. */
import { GitsnapError, hasCode, withHint } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { displayRefName } from "../../format/refs/name.ts";
import { hasHook, runHook } from "../../store/hooks/hooks.ts";
import { removeState } from "../../store/operation_state.ts";
import { inRepository } from "../../store/programs.ts";
import { type RefUpdate, updateRefs } from "../../store/refs/transaction.ts";
import type { Repository } from "../../store/repository.ts";
import { relayProgram, shellCommand } from "../../system/program.ts";
import { applyAutostash } from "../shared/merge/autostash.ts";
import { uncommittedPaths } from "../shared/rewrite/clean_worktree.ts";
import { copyNotes } from "../shared/rewrite/notes.ts";
import { isInPlace } from "../shared/rewrite/replay.ts";
import { type CommitItem, encodeTodo, type TodoItem } from "../shared/rewrite/todo.ts";
import { applyAndCommit, reword, stopToAmend } from "./commit_step.ts";
import { countReplayable, recordReplay, replayIntoWorktree } from "./picks.ts";
import {
  hasFile,
  readFile,
  readTodo,
  REBASE,
  REBASE_AUTOSTASH,
  recordRewritten,
  type Run,
  TODO,
  writeFiles,
  writeProgress,
} from "./state.ts";
import { isFixup, isFixupNext, isPick } from "./steps.ts";
import type { RebaseResult, RebaseStop } from "./types.ts";
import { applyRefUpdates } from "./update_refs.ts";

/** `stop` is `undefined` while the rebase can go on. */
interface Advance {
  count: number;
  stop?: RebaseStop | "conflicted";
}

export async function runTodo(
  repo: Repository,
  run: Run,
  todo: readonly TodoItem[],
): Promise<RebaseResult> {
  try {
    while (todo.length > 0) {
      await repo.context.checkpoint();
      const { count, stop } = await advance(repo, run, todo);
      if (stop) return stopped(repo, run, stop);
      todo = todo.slice(count);
      // A command, or a person while an editor was open, may have changed the list.
      if (readFile(repo, TODO) !== encodeTodo(todo)) todo = await readTodo(repo);
    }
  } catch (error) {
    throw stillInProgress(repo, error);
  }
  return await finish(repo, run);
}

export function stopped(repo: Repository, run: Run, stop: RebaseStop | "conflicted"): RebaseResult {
  const place = { ...resultPlace(repo, run.branch), steps: run.steps };
  return stop === "conflicted" ? { status: stop, ...place } : { status: "stopped", ...place, stop };
}

export function resultPlace(
  repo: Repository,
  branch: string | undefined,
): Pick<RebaseResult, "branch" | "oid"> {
  return { branch: branch && displayRefName(branch), oid: repo.refs.head().oid! };
}

/** Does the first step, or as many as can be replayed in memory. */
async function advance(repo: Repository, run: Run, todo: readonly TodoItem[]): Promise<Advance> {
  const [item] = todo;
  if (item.command === "exec" || item.command === "break") {
    writeProgress(repo, todo, 1);
    const stop = item.command === "exec" ? await exec(repo, run, todo) : { reason: item.command };
    return { count: 1, stop };
  }
  const head = repo.refs.head().oid!;
  // Only `-i` and `--exec` run hooks for each pick. The state tells them by their `empty` mode.
  const runsHooks = run.style.empty !== "drop" &&
    (hasHook(repo, "prepare-commit-msg") || hasHook(repo, "post-commit"));
  const needsWorktree = isFixup(item) ||
    (runsHooks && isPick(item) &&
      !isInPlace(await repo.objects.readCommit(item.oid), head, run.style));
  const count = needsWorktree || runsHooks ? 1 : countReplayable(todo);
  const before = run.steps.length;
  if (needsWorktree) run.steps.push(await applyAndCommit(repo, run, item, todo));
  else {
    const replay = await replayIntoWorktree(repo, todo.slice(0, count), head, run.style);
    await recordReplay(repo, run, { todo, count, replay });
  }
  const step = run.steps.length > before ? run.steps.at(-1) : undefined;
  if (step?.status === "conflicted") return { count, stop: "conflicted" };
  if (step?.status === "empty") return { count, stop: { reason: "empty" } };

  const last = todo[count - 1];
  const amends = last.command === "edit" || last.command === "reword";
  if (amends && step?.commit) {
    await stopToAmend(repo, last.oid);
    if (last.command === "edit") return { count, stop: { reason: "edit" } };
    step.commit = await reword(repo, run);
  }
  if (amends || needsWorktree) {
    const successor = isFixupNext(todo, count) ? undefined : repo.refs.head().oid;
    recordRewritten(repo, [[(last as CommitItem).oid, successor]]);
  }
  return { count };
}

/** Runs the first step's command. It must succeed, and leave nothing uncommitted. */
async function exec(
  repo: Repository,
  { runCommand }: Run,
  [item]: readonly TodoItem[],
): Promise<RebaseStop | undefined> {
  const command = item.text;
  const exitCode = runCommand
    ? await runCommand(command)
    : await relayProgram(repo.context, shellCommand(`exec 2>&1\n${command}`), inRepository(repo));
  const { staged, unstaged } = await uncommittedPaths(repo);
  const paths = [...new Set([...staged, ...unstaged])];
  if (exitCode === 0 && paths.length === 0) return undefined;
  if (hasFile(repo, "reschedule-failed-exec")) {
    writeFiles(repo, { [TODO]: encodeTodo([item]) + readFile(repo, TODO) });
  }
  return { reason: "exec", command, exitCode, paths };
}

/** Adds the way on to an error that has interrupted the steps. */
export function stillInProgress(repo: Repository, error: unknown): unknown {
  if (!(error instanceof GitsnapError) || error.data.todo) return error;
  const { code, data } = error;
  if (code === "aborted" || code === "no_operation_in_progress") return error;
  // These errors' own hints name flags of `commit`.
  const isOfMessage = code === "empty_message" || code === "hook_failed" || "editor" in data;
  const isReword = hasFile(repo, "amend") && !hasFile(repo, "current-fixups");
  const hint = [
    isOfMessage
      ? isReword && "To change the commit's message, run 'gitsnap commit --amend'."
      : error.hint,
    "The rebase waits. Go on with 'gitsnap rebase --continue', or give it up with --abort.",
  ].filter(Boolean).join("\n");
  return withHint(error, hint);
}

async function finish(repo: Repository, run: Run): Promise<RebaseResult> {
  const place = resultPlace(repo, run.branch);
  await returnToBranch(repo, run, place.oid);
  const updatedRefs = await applyRefUpdates(repo);
  const input = readFile(repo, "rewritten-list") ?? "";
  await copyNotes(repo, "rebase", input);
  if (input) await runHook(repo, "post-rewrite", { args: ["rebase"], input });
  await endRebase(repo);
  const { steps } = run;
  return { status: "rebased", ...place, steps, ...updatedRefs.length > 0 && { updatedRefs } };
}

export async function endRebase(repo: Repository): Promise<void> {
  await applyAutostash(repo, REBASE_AUTOSTASH);
  await deleteLabels(repo);
  removeState(repo, "REBASE_HEAD", REBASE);
}

/** The `label` steps of a rebase that git began have made refs, which end with it. */
export async function deleteLabels(repo: Repository): Promise<void> {
  const names = new Set(readFile(repo, "refs-to-delete")?.match(/^refs\/rewritten\/.+/gm));
  if (names.size === 0) return;
  await updateRefs(
    repo,
    [...names].map((name) => ({ name, to: null, noFollow: true, reason: "" })),
  );
}

/** Puts HEAD on the branch, or without one detaches it at `oid`. */
export function headUpdate(branch: string | undefined, oid: Oid, reason: string): RefUpdate {
  return { name: "HEAD", to: branch ? { target: branch } : oid, noFollow: true, reason };
}

async function returnToBranch(
  repo: Repository,
  { branch, original, onto, action }: Run,
  oid: Oid,
): Promise<void> {
  if (!branch) return;
  const reason = `${action} (finish): ${branch} onto ${onto}`;
  // After an interruption, the branch may point to the new tip already.
  const expected = repo.refs.oid(branch) === oid ? oid : original;
  await updateRefs(repo, [{ name: branch, to: oid, expected, reason }]).catch((error) => {
    if (!hasCode(error, "ref_moved")) throw error;
    throw withHint(
      error,
      "The branch has moved during the rebase, whose commits are at HEAD. To keep both, run " +
        "'gitsnap rebase --quit' and 'gitsnap switch -c <new branch>'.",
    );
  });
  await updateRefs(repo, [headUpdate(branch, oid, `${action} (finish): returning to ${branch}`)]);
}
