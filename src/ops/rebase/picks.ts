/** Replays a run of picks in memory, and only then moves the files, once, and HEAD. */
import type { Oid } from "../../format/hash.ts";
import { firstLine, withoutLeadingBlankLines } from "../../format/object/message.ts";
import { treeOf } from "../../history/tree/files.ts";
import { removeState, writeState } from "../../store/operation_state.ts";
import { updateRefs } from "../../store/refs/transaction.ts";
import type { Repository } from "../../store/repository.ts";
import { reusableParts } from "../shared/commit/create.ts";
import { applyMerge } from "../shared/merge/apply.ts";
import { conflictComment } from "../shared/merge/conflicts.ts";
import { type Replay, replayCommits, type ReplayStyle } from "../shared/rewrite/replay.ts";
import type { TodoItem } from "../shared/rewrite/todo.ts";
import { recordRewritten, type Run, writeProgress, writeStop } from "./state.ts";
import { isFixupNext, isNoop, isPick } from "./steps.ts";
import { recordRefTargets } from "./update_refs.ts";

/** The first `count` steps of `todo`, replayed. HEAD has passed the first `inPlace` already. */
export interface Replayed {
  todo: readonly TodoItem[];
  count: number;
  inPlace?: number;
  replay: Replay;
}

/** How many steps can be replayed at once. One that then needs a person is the last. */
export function countReplayable(todo: readonly TodoItem[]): number {
  const end = todo.findIndex((item) => !/^(pick|update-ref)$/.test(item.command) && !isNoop(item));
  return end < 0 ? todo.length : isPick(todo[end]) ? end + 1 : end;
}

/** The first steps that would leave their commits as they are, and the last of those commits. */
export async function findInPlace(
  { objects }: Repository,
  todo: readonly TodoItem[],
  tip: Oid,
): Promise<{ inPlace: number; tip: Oid }> {
  let inPlace = 0;
  for (const item of todo) {
    if (item.command === "pick" && (await objects.readCommit(item.oid)).parents[0] === tip) {
      tip = item.oid;
    } else if (!isNoop(item)) break;
    inPlace++;
  }
  return { inPlace, tip };
}

/** Replays `items` and checks out the result. No ref moves, and a refused checkout changes nothing. */
export async function replayIntoWorktree(
  repo: Repository,
  items: readonly TodoItem[],
  base: Oid,
  style: ReplayStyle,
): Promise<Replay> {
  const replay = await replayCommits(repo, items.filter(isPick).map(({ oid }) => oid), base, style);
  const outcome = replay.conflict ?? { tree: await treeOf(repo, replay.tip), stages: [] };
  await applyMerge(repo, await treeOf(repo, repo.refs.head().oid), outcome, "rebase");
  return replay;
}

/** Takes the detached HEAD through the replayed commits, and writes the state. */
export async function recordReplay(
  repo: Repository,
  run: Run,
  { todo, count, inPlace = 0, replay: { steps, conflict } }: Replayed,
): Promise<void> {
  const rewritten: [Oid, Oid | undefined][] = [];
  const targets = new Map<string, Oid>();
  let head = repo.refs.head().oid!;
  let [begun, picked] = [0, 0];
  for (const item of todo.slice(0, count)) {
    begun++;
    if (item.command === "update-ref") targets.set(item.text, head);
    if (!isPick(item)) continue;
    const { source, commit, status } = steps[picked++];
    if (status === "conflicted" || status === "empty") break;
    if (commit && begun > inPlace) {
      const reason = commit.oid === source && !run.style.force
        ? "rebase: fast-forward"
        : `${run.action} (${item.command}): ${firstLine(commit.message)}`;
      await updateRefs(repo, [{ name: "HEAD", to: commit.oid, expected: head, reason }]);
      head = commit.oid;
    }
    if (item.command !== "pick") continue;
    if (isFixupNext(todo, begun)) rewritten.push([source, undefined]);
    else if (begun > inPlace) rewritten.push([source, head]);
  }
  // A message that a `cherry-pick -n` left does not outlast another pick.
  if (steps.some(({ source, commit }) => commit?.oid !== source)) removeState(repo, "MERGE_MSG");
  recordRefTargets(repo, targets);
  writeProgress(repo, todo, begun);
  recordRewritten(repo, rewritten);
  run.steps.push(...steps);
  if (!conflict && steps.at(-1)?.status !== "empty") return;
  const { source } = steps.at(-1)!;
  const original = reusableParts(repo, await repo.objects.readCommit(source));
  const message = withoutLeadingBlankLines(original.message);
  writeStop(repo, { source, author: original.author, message });
  writeState(repo, {
    MERGE_MSG: message + (conflict ? conflictComment(repo, conflict) : ""),
    CHERRY_PICK_HEAD: conflict ? undefined : `${source}\n`,
  });
}
