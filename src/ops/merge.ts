/**
 * This file chooses between doing nothing, a fast-forward and a three-way merge, which
 * history/merge/ computes in memory and shared/merge/ checks out. In merge/:
 *
 *     branch_options.ts    reads the branch's own defaults
 *     target.ts            resolves what is to be merged, and signature.ts verifies it
 *     record.ts            writes MERGE_HEAD and the commit, with the list of shortlog.ts
 *     squash_message.ts    proposes the message after a squash
 *
 * @module
 */
import { GitsnapError, hasCode, incompatibleFlags, unsupported } from "../base/error.ts";
import type { Oid } from "../format/hash.ts";
import { mergeCommits } from "../history/merge/merge_commits.ts";
import { treeOf } from "../history/tree/files.ts";
import { isAncestor, mergeBases } from "../history/walk/ancestry.ts";
import { CommitCache } from "../history/walk/commit_cache.ts";
import { runHook } from "../store/hooks/hooks.ts";
import { readIndex } from "../store/index/io.ts";
import { refuseConflicts } from "../store/index/write_tree.ts";
import {
  clearMergeState,
  hasState,
  inProgressError,
  keepAutostash,
  notInProgressError,
  removeState,
  writeState,
} from "../store/operation_state.ts";
import { updateRefs } from "../store/refs/transaction.ts";
import type { Repository } from "../store/repository.ts";
import { commit } from "./commit.ts";
import { type BranchMergeOptions, withBranchOptions } from "./merge/branch_options.ts";
import { commitMerge, writeMergeState } from "./merge/record.ts";
import { squashMessage } from "./merge/squash_message.ts";
import { findTarget, isForeignTag, type MergeTarget } from "./merge/target.ts";
import type { MergeOptions, MergeResult } from "./merge/types.ts";
import { reset, type ResetResult } from "./reset.ts";
import type { CommitResult } from "./shared/commit/make.ts";
import { applyMerge } from "./shared/merge/apply.ts";
import { applyAutostash, withAutostash } from "./shared/merge/autostash.ts";
import { conflictComment, conflictedPaths } from "./shared/merge/conflicts.ts";
import {
  checkCanCommit,
  type ContinueOptions,
  leftInProgress,
} from "./shared/merge/in_progress.ts";
import { mergeSettings } from "./shared/merge/settings.ts";
import { reflogAction } from "./shared/refs/reflog.ts";
import { updateWorktree } from "./shared/update_worktree.ts";

export type { MergeOptions, MergeResult } from "./merge/types.ts";

const AUTOSTASH = "MERGE_AUTOSTASH";

interface MergeJob {
  repo: Repository;
  head: Oid;
  target: MergeTarget;
  options: BranchMergeOptions;
  action: string;
}

type Outcome = Pick<MergeResult, "status" | "oid"> & Partial<MergeResult>;

/** Joins another history into the current branch. A conflict is a result, not an error. */
export async function merge(repo: Repository, asked: MergeOptions = {}): Promise<MergeResult> {
  const given = withBranchOptions(repo, asked);
  await refuseToStart(repo, given);
  const target = await findTarget(repo, given.revision);
  const options = { ...given, fastForward: await fastForwardMode(repo, target, given) };
  const action = options.reflogAction ?? reflogAction(repo) ??
    `merge ${target.label}`;
  const head = repo.refs.head().oid;
  const signature = await checkSignature(repo, head, target, options);
  const outcome = head
    ? await mergeInto({ repo, head, target, options, action })
    : await mergeIntoUnborn(repo, target.commit, options);
  // The MERGE_MSG that a `cherry-pick -n` or a squash left must not reach a later commit.
  if (outcome.status === "upToDate" || outcome.status === "fastForward") {
    removeState(repo, "MERGE_MSG");
    await keepAutostash(repo, AUTOSTASH);
  }
  return {
    conflicts: [],
    ...outcome,
    previous: head,
    theirs: target.commit,
    ...signature && { signature },
  };
}

/** Commits a merge whose conflicts have been resolved. */
export async function continueMerge(
  repo: Repository,
  { editor }: ContinueOptions = {},
): Promise<CommitResult> {
  if (!hasState(repo, "MERGE_HEAD")) throw notInProgressError("merge");
  return await commit(repo, { editor, cleanup: editor ? undefined : "strip" });
}

/** Forgets a merge, if there is one, and leaves the files as they are. An autostash joins the list. */
export async function quitMerge(repo: Repository): Promise<ResetResult> {
  await keepAutostash(repo, AUTOSTASH);
  removeState(repo, "MERGE_HEAD", "MERGE_MODE", "MERGE_MSG", "MERGE_RR", "AUTO_MERGE");
  const { oid } = repo.refs.head();
  return { oid, previous: oid };
}

/** Gives up a merge, and puts back what was there before it. */
export async function abortMerge(repo: Repository): Promise<ResetResult> {
  if (!hasState(repo, "MERGE_HEAD")) throw notInProgressError("merge");
  // A reset would move the autostash to the stash list, so the files go back before it.
  if (hasState(repo, AUTOSTASH)) {
    await updateWorktree(repo, {
      to: await treeOf(repo, repo.refs.head().oid),
      localChanges: "keep-unstaged",
    });
    await applyAutostash(repo, AUTOSTASH);
    const { oid } = repo.refs.head();
    await clearMergeState(repo);
    return { oid, previous: oid };
  }
  return await reset(repo, { mode: "merge" });
}

async function refuseToStart(repo: Repository, options: MergeOptions): Promise<void> {
  repo.requireWorktree();
  if (options.squash && options.fastForward === false) {
    throw incompatibleFlags("--squash", "--no-ff");
  }
  if (hasState(repo, "MERGE_HEAD")) throw inProgressError("merge", "merge");
  if (hasState(repo, "CHERRY_PICK_HEAD")) throw inProgressError("cherry-pick", "merge");
  refuseConflicts(await readIndex(repo));
}

async function checkSignature(
  repo: Repository,
  head: Oid | undefined,
  { commit }: MergeTarget,
  { verifySignatures }: MergeOptions,
): Promise<MergeResult["signature"]> {
  if (!(verifySignatures ?? repo.config.boolean("merge.verifySignatures"))) return undefined;
  if (head && await isAncestor(CommitCache.of(repo), commit, head)) return undefined;
  return await (await import("./merge/signature.ts")).requireGoodSignature(repo, commit);
}

async function fastForwardMode(
  repo: Repository,
  target: MergeTarget,
  { fastForward, squash }: MergeOptions,
): Promise<boolean | "only"> {
  const setting = repo.config.choice("merge.ff", ["true", "false", "only"]);
  const mode = fastForward ?? (setting === "only" ? "only" : setting !== "false" || !!squash);
  return mode === true ? !await isForeignTag(repo, target) : mode;
}

async function mergeIntoUnborn(
  repo: Repository,
  oid: Oid,
  options: MergeOptions,
): Promise<Outcome> {
  if (options.squash || options.fastForward === false) {
    throw new GitsnapError("no_commits", "a branch without commits can only be fast-forwarded");
  }
  const to = await treeOf(repo, oid);
  const update = { name: "HEAD", to: oid, expected: null, reason: "initial pull" };
  await updateRefs(repo, [update], () => updateWorktree(repo, { to }));
  return { status: "fastForward", oid };
}

async function mergeInto(job: MergeJob): Promise<Outcome> {
  const { repo, head, target, options } = job;
  const commitCache = CommitCache.of(repo);
  const bases = await mergeBases(commitCache, head, target.commit);
  if (bases.length === 0 && !options.allowUnrelatedHistories) {
    throw new GitsnapError("unrelated_histories", "refusing to merge unrelated histories", {
      hint: "In a shallow clone, fetch more history. Otherwise use --allow-unrelated-histories.",
    });
  }
  const isUpToDate = bases.includes(target.commit);
  const canFastForward = bases.includes(head) && options.fastForward !== false;
  if (!isUpToDate && !canFastForward && options.fastForward === "only") {
    throw new GitsnapError("not_fast_forward", "cannot fast-forward: the histories have diverged", {
      hint: "Merge without --ff-only, or rebase.",
    });
  }
  // The strategies `ours` and `subtree` never fast-forward. Other flags bear only on a true merge.
  if (options.lacking && !isUpToDate && (!canFastForward || /ours|subtree/.test(options.lacking))) {
    throw unsupported(options.lacking, "Take it out of the setting, or use git.");
  }
  await updateRefs(repo, [{ name: "ORIG_HEAD", to: head, reason: "updating ORIG_HEAD" }]);
  if (isUpToDate) return { status: "upToDate", oid: head };

  const autostash = options.autostash ?? repo.config.boolean("merge.autoStash") ?? false;
  const work = () => canFastForward ? fastForward(job) : threeWayMerge(job, commitCache, bases);
  const outcome = await (autostash ? withAutostash(repo, AUTOSTASH, work) : work());
  const isFinished = outcome.status === "fastForward" || outcome.status === "merged";
  if (isFinished || (options.squash && outcome.status === "staged")) {
    await runHook(repo, "post-merge", { args: [options.squash ? "1" : "0"] });
  }
  // The autostash waits for the merge commit, except after a squash that could fast-forward.
  if (isFinished || canFastForward) await applyAutostash(repo, AUTOSTASH);
  return outcome;
}

async function fastForward({ repo, head, target, options, action }: MergeJob): Promise<Outcome> {
  const to = target.commit;
  const move = { from: await treeOf(repo, head), to: await treeOf(repo, to) };
  if (options.squash) {
    const SQUASH_MSG = await squashMessage(repo, head, to);
    await updateWorktree(repo, move);
    writeState(repo, { SQUASH_MSG });
    return { status: "staged", oid: head };
  }
  const update = { name: "HEAD", to, expected: head, reason: `${action}: Fast-forward` };
  await updateRefs(repo, [update], () => updateWorktree(repo, move));
  return { status: "fastForward", oid: to };
}

async function threeWayMerge(
  job: MergeJob,
  commitCache: CommitCache,
  bases: Oid[],
): Promise<Outcome> {
  const { repo, head, target, options, action } = job;
  if (!options.squash) {
    checkCanCommit(repo, options.noCommit ? ["committer"] : ["committer", "author"]);
  }
  const merged = await mergeCommits(commitCache, { ours: head, theirs: target.commit, bases }, {
    ...mergeSettings(repo, await readIndex(repo), options),
    labels: { ours: "HEAD", theirs: target.label },
  });
  await applyMerge(repo, await treeOf(repo, head), merged, "merge").catch((error) => {
    if (hasCode(error, "local_changes")) error.data.fastForward = false;
    throw error;
  });
  const found = { oid: head, conflicts: conflictedPaths(merged), notes: merged.notes };
  const status = merged.isClean ? "staged" : "conflicted";
  if (options.squash) {
    const SQUASH_MSG = await squashMessage(repo, head, target.commit);
    writeState(repo, {
      SQUASH_MSG,
      MERGE_MSG: conflictComment(repo, merged, options.cleanup) || undefined,
    });
    return { status, ...found };
  }
  const text = await writeMergeState(repo, head, target, merged, options);
  if (!merged.isClean || options.noCommit) return { status, ...found };
  const reason = `${action}: Merge made by the 'ort' strategy.`;
  const oid = await commitMerge(repo, { head, target, text, reason }, options).catch((error) => {
    throw leftInProgress(error, "merge");
  });
  return { status: "merged", ...found, oid };
}
