/** Replays a rebase's steps in memory, and only then moves the files, once, and the refs. */
import type { Oid } from "../../format/hash.ts";
import { firstLine, withoutLeadingBlankLines } from "../../format/object/message.ts";
import { displayRefName } from "../../format/refs/name.ts";
import { treeOf } from "../../history/tree/files.ts";
import { runHook } from "../../store/hooks/hooks.ts";
import { removeState, writeState } from "../../store/operation_state.ts";
import { type RefUpdate, updateRefs } from "../../store/refs/transaction.ts";
import type { Repository } from "../../store/repository.ts";
import { reusableParts } from "../shared/commit/create.ts";
import { applyMerge } from "../shared/merge/apply.ts";
import { applyAutostash } from "../shared/merge/autostash.ts";
import { conflictComment } from "../shared/merge/conflicts.ts";
import { copyNotes } from "../shared/rewrite/notes.ts";
import { type Replay, replayCommits, type ReplayStyle } from "../shared/rewrite/replay.ts";
import {
  REBASE,
  type Rebase,
  REBASE_AUTOSTASH,
  type RebaseItem,
  recordRewritten,
  writeProgress,
  writeStop,
} from "./state.ts";
import type { RebaseResult } from "./types.ts";
import { applyRefUpdates, recordRefTargets } from "./update_refs.ts";

/** Replays `todo` and checks out the result. No ref moves, and a refused checkout changes nothing. */
export async function replayIntoWorktree(
  repo: Repository,
  todo: readonly RebaseItem[],
  base: Oid,
  style: ReplayStyle,
): Promise<Replay> {
  const picks = todo.flatMap((item) => "oid" in item ? item.oid : []);
  const replay = await replayCommits(repo, picks, base, style);
  const outcome = replay.conflict ?? { tree: await treeOf(repo, replay.tip), stages: [] };
  await applyMerge(repo, await treeOf(repo, repo.refs.head().oid), outcome, "rebase");
  return replay;
}

/** Takes the detached HEAD through the replayed commits, and then stops or finishes. */
export async function recordReplay(
  repo: Repository,
  rebase: Rebase,
  { todo, replay, action }: { todo: readonly RebaseItem[]; replay: Replay; action: string },
): Promise<RebaseResult> {
  const { tip: oid, steps, conflict } = replay;
  const rewritten: [Oid, Oid][] = [];
  const targets = new Map<string, Oid>();
  let [begun, picked] = [0, 0];
  for (const item of todo) {
    begun++;
    if ("ref" in item) {
      targets.set(item.ref, repo.refs.head().oid!);
      continue;
    }
    const { source, commit, status } = steps[picked++];
    if (status === "conflicted") break;
    if (!commit) continue;
    const reason = commit.oid === source
      ? "rebase: fast-forward"
      : `${action} (pick): ${firstLine(commit.message)}`;
    await updateRefs(repo, [{ name: "HEAD", to: commit.oid, expected: commit.parents[0], reason }]);
    if (commit.oid !== source) rewritten.push([source, commit.oid]);
  }
  // A message that a `cherry-pick -n` left does not outlast another pick.
  if (steps.some(({ source, commit }) => commit?.oid !== source)) removeState(repo, "MERGE_MSG");
  recordRefTargets(repo, targets);
  writeProgress(repo, todo, begun);
  const input = recordRewritten(repo, rewritten);
  const branch = rebase.branch && displayRefName(rebase.branch);
  if (conflict) {
    const { source } = steps.at(-1)!;
    const original = reusableParts(repo, await repo.objects.readCommit(source));
    const message = withoutLeadingBlankLines(original.message);
    writeStop(repo, source, original.author, message);
    writeState(repo, { MERGE_MSG: message + conflictComment(repo, conflict) });
    return { status: "conflicted", branch, oid, steps };
  }
  await returnToBranch(repo, rebase, oid, action);
  const updatedRefs = await applyRefUpdates(repo);
  await copyNotes(repo, "rebase", input);
  if (input) await runHook(repo, "post-rewrite", { args: ["rebase"], input });
  await endRebase(repo);
  return { status: "rebased", branch, oid, steps, ...updatedRefs.length > 0 && { updatedRefs } };
}

export async function endRebase(repo: Repository): Promise<void> {
  await applyAutostash(repo, REBASE_AUTOSTASH);
  removeState(repo, "REBASE_HEAD", REBASE);
}

/** Puts HEAD on the branch, or without one detaches it at `oid`. */
export function headUpdate(branch: string | undefined, oid: Oid, reason: string): RefUpdate {
  return { name: "HEAD", to: branch ? { target: branch } : oid, noFollow: true, reason };
}

async function returnToBranch(
  repo: Repository,
  { branch, original, onto }: Rebase,
  oid: Oid,
  action: string,
): Promise<void> {
  if (!branch) return;
  const reason = `${action} (finish): ${branch} onto ${onto}`;
  // After an interruption, the branch may point to the new tip already.
  const expected = repo.refs.oid(branch) === oid ? oid : original;
  await updateRefs(repo, [{ name: branch, to: oid, expected, reason }]);
  await updateRefs(repo, [headUpdate(branch, oid, `${action} (finish): returning to ${branch}`)]);
}
