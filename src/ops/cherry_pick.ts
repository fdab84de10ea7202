/**
 * Cherry-pick and revert, which differ only in the direction of the change. This file chooses the
 * commits and loops over them, cherry_pick/step.ts applies and commits one, and
 * cherry_pick/sequencer.ts saves the rest for `--continue`, `--skip` and `--abort`.
 * cherry_pick/revert_message.ts words a revert.
 *
 * @module
 */
import { GitsnapError, unsupported } from "../base/error.ts";
import type { Oid } from "../format/hash.ts";
import { resolveRange, type Tip } from "../history/revision/range.ts";
import { expandDash } from "../history/revision/ref_lookup.ts";
import { resolveCommit } from "../history/revision/resolve.ts";
import { CommitCache } from "../history/walk/commit_cache.ts";
import { refuseShallowBoundary } from "../history/walk/shallow_boundary.ts";
import { Walk } from "../history/walk/walk.ts";
import {
  clearMergeState,
  hasState,
  inProgressError,
  notInProgressError,
  readState,
  readStateOids,
  removeState,
  sequenceInProgress,
} from "../store/operation_state.ts";
import type { Repository } from "../store/repository.ts";
import { localChangesError } from "../worktree/checkout/plan.ts";
import { isHeadUnmoved, savedStyle, saveProgress, startSequence } from "./cherry_pick/sequencer.ts";
import { HEAD_FILES, pickOne } from "./cherry_pick/step.ts";
import type { PickKind, PickOptions, PickResult, PickStyle } from "./cherry_pick/types.ts";
import { commit } from "./commit.ts";
import { reset, type ResetResult } from "./reset.ts";
import type { ContinueOptions } from "./shared/merge/in_progress.ts";
import { uncommittedPaths } from "./shared/rewrite/clean_worktree.ts";
import type { PickStep } from "./shared/rewrite/step.ts";
import { type CommitItem, makeTodo, parseTodo } from "./shared/rewrite/todo.ts";

const COMMANDS = { "cherry-pick": "pick", revert: "revert" } as const;

/** Makes again, on the current branch, the changes of other commits. A conflict is a result. */
export function cherryPick(repo: Repository, options: PickOptions): Promise<PickResult> {
  return start(repo, "cherry-pick", options);
}

/** Makes commits that undo earlier ones. A conflict is a result. */
export function revert(repo: Repository, options: PickOptions): Promise<PickResult> {
  return start(repo, "revert", options);
}

/** Commits the resolved step of a cherry-pick or revert, and does the rest. */
export async function continuePick(
  repo: Repository,
  { editor }: ContinueOptions = {},
): Promise<PickResult> {
  const { kind, source, todo, style } = await readStopped(repo);
  const steps: PickStep[] = [];
  if (source) {
    const made = await commit(repo, {
      editor,
      cleanup: editor ? undefined : "strip",
      sign: style.sign,
    });
    steps.push({ source, status: "committed", commit: made, conflicts: [], notes: [] });
  }
  if (!source && !style.noCommit) await refuseStaged(repo, kind);
  return await runSequence(repo, kind, todo, 1, style, steps);
}

/** Drops the step at which a cherry-pick or revert stopped, and does the rest. */
export async function skipPick(repo: Repository): Promise<PickResult> {
  const { kind, source, todo, style } = await readStopped(repo);
  if (!source && !isHeadUnmoved(repo)) {
    throw new GitsnapError("no_operation_in_progress", "there is nothing to skip", {
      hint: `That step is committed already. Go on with 'gitsnap ${kind} --continue'.`,
    });
  }
  await reset(repo, { mode: "merge", target: repo.refs.head().oid });
  const isListedTwice = todo.length > 1 && todo[0].oid === todo[1].oid;
  return await runSequence(repo, kind, todo, isListedTwice ? 2 : 1, style, []);
}

/** Gives up a cherry-pick or revert, and puts back what was there before it. */
export async function abortPick(repo: Repository): Promise<ResetResult> {
  const { oid } = repo.refs.head();
  const [first] = readStateOids(repo, "sequencer/head");
  if (!first && !stoppedKind(repo)) throw notInProgressError("cherry-pick");
  let result: ResetResult = { oid, previous: oid };
  if (first && !isHeadUnmoved(repo)) {
    repo.context.notice("warning", "HEAD has moved since the last step, so it stays where it is");
  } else result = await reset(repo, { mode: "merge", target: first ?? oid });
  removeState(repo, "sequencer");
  return result;
}

/** Forgets a cherry-pick or revert, if there is one, and leaves HEAD and the files as they are. */
export async function quitPick(repo: Repository): Promise<ResetResult> {
  removeState(repo, "sequencer");
  await clearMergeState(repo);
  const { oid } = repo.refs.head();
  return { oid, previous: oid };
}

async function start(repo: Repository, kind: PickKind, options: PickOptions): Promise<PickResult> {
  repo.requireWorktree();
  const { oids, isSingle } = await chooseCommits(repo, kind, options.revisions);
  if (hasState(repo, "MERGE_HEAD")) throw inProgressError("merge", kind);
  await refuseShallowBoundary(CommitCache.of(repo), oids, kind);
  if (isSingle) {
    const step = await pickOne(repo, kind, oids[0], options);
    return { finished: !stops(step), steps: [step] };
  }
  if (hasState(repo, "sequencer")) throw inProgressError(sequenceInProgress(repo) ?? kind, kind);
  const todo = await makeTodo(repo, COMMANDS[kind], oids);
  startSequence(repo, todo, options);
  return await runSequence(repo, kind, todo, 0, options, []);
}

async function runSequence(
  repo: Repository,
  kind: PickKind,
  todo: readonly CommitItem[],
  first: number,
  style: PickStyle,
  steps: PickStep[],
): Promise<PickResult> {
  for (let next = first; next < todo.length; next++) {
    await repo.context.checkpoint();
    saveProgress(repo, todo.slice(next));
    const step = await pickOne(repo, kind, todo[next].oid, style).catch((error) => {
      // `--continue` drops the first todo line, so a step that never began is listed twice.
      if (!hasState(repo, HEAD_FILES[kind])) {
        if (next > 0) saveProgress(repo, [todo[next], ...todo.slice(next)]);
        else removeState(repo, "sequencer");
      }
      throw error;
    });
    steps.push(step);
    if (stops(step)) return { finished: false, steps };
  }
  removeState(repo, "sequencer");
  return { finished: true, steps };
}

async function refuseStaged(repo: Repository, kind: PickKind): Promise<void> {
  const { staged } = await uncommittedPaths(repo);
  if (staged.length > 0) throw localChangesError(staged, kind);
}

function stops({ status }: PickStep): boolean {
  return status === "conflicted" || status === "empty";
}

/** Single commits keep the order given. A range is picked oldest first, and reverted newest first. */
async function chooseCommits(
  repo: Repository,
  kind: PickKind,
  revisions: readonly string[],
): Promise<{ oids: Oid[]; isSingle: boolean }> {
  const tips: Tip[] = [];
  for (const text of revisions) {
    for (const tip of await resolveRange(repo, expandDash(text))) {
      tips.push({ ...tip, oid: await resolveCommit(repo, tip.oid) });
    }
  }
  const include = tips.filter((tip) => !tip.excluded).map(({ oid }) => oid);
  const exclude = tips.filter((tip) => tip.excluded).map(({ oid }) => oid);
  let oids = [...new Set(include)];
  if (exclude.length > 0) {
    oids = (await new Walk(CommitCache.of(repo), { include, exclude }).all()).map(({ oid }) => oid);
    if (kind === "cherry-pick") oids.reverse();
  }
  if (oids.length > 0) return { oids, isSingle: tips.length === 1 };
  throw new GitsnapError("invalid_argument", `there is no commit to ${kind}`, {
    hint: "A range is written older..newer, and leaves out the older.",
  });
}

function stoppedKind(repo: Repository): PickKind | undefined {
  return (["cherry-pick", "revert"] as const).find((kind) => hasState(repo, HEAD_FILES[kind]));
}

/** Reads a stopped pick. `source` is its commit, unless the user has committed or reset since. */
async function readStopped(
  repo: Repository,
): Promise<{ kind: PickKind; source?: Oid; todo: CommitItem[]; style: PickStyle }> {
  const stopped = stoppedKind(repo);
  const kind = sequenceInProgress(repo) ?? stopped;
  if (!kind) throw notInProgressError("cherry-pick");
  const todo = await parseTodo<CommitItem>(
    repo,
    readState(repo, "sequencer/todo") ?? "",
    (item) => {
      if ("oid" in item && item.command === COMMANDS[kind]) return item;
      throw unsupported(`the step '${item.command}' in a ${kind}`, "Go on, or abort, with git.");
    },
  );
  const source = stopped && readStateOids(repo, HEAD_FILES[stopped])[0];
  return { kind, source, todo, style: savedStyle(repo) };
}
