import type { Oid } from "../format/hash.ts";
import { displayRefName } from "../format/refs/name.ts";
import { treeOf } from "../history/tree/files.ts";
import { runHook } from "../store/hooks/hooks.ts";
import { lockIndex } from "../store/index/io.ts";
import { refuseConflicts } from "../store/index/write_tree.ts";
import { clearMergeState, refuseOperationInProgress } from "../store/operation_state.ts";
import type { Head } from "../store/refs/refs.ts";
import { checkRefUpdates, type RefUpdate, updateRefs } from "../store/refs/transaction.ts";
import type { Repository } from "../store/repository.ts";
import { checkoutTree } from "../worktree/checkout/checkout.ts";
import { carryOutBranchPlan } from "./branch.ts";
import type { BranchUpstream } from "./shared/refs/upstream.ts";
import { chooseDestination, type Destination } from "./switch/destination.ts";

/** Options of {@linkcode switchBranch}. */
export interface SwitchOptions {
  /** A branch, `-` for the previous one, or the revision to detach or start at. By default HEAD. */
  target?: string;
  /** Create a branch of this name at `target`, and switch to it. */
  create?: string;
  /** Let `create` move a branch that exists. */
  forceCreate?: boolean;
  /** Start a branch of this name that has no commit yet, with the files of `target` or with none. */
  orphan?: string;
  /** Leave every branch: always, or only if `target` is not one. */
  detach?: boolean | "if-needed";
  /** Whether a new branch gets `target`, or its upstream, as its upstream. */
  track?: boolean | "inherit";
  /** Create a missing branch from the remote branch of its name. By default `checkout.guess`. */
  guess?: boolean;
  /** Throw local changes away instead of carrying them over. */
  force?: boolean;
  /** Refuse to overwrite ignored files too. */
  protectIgnored?: boolean;
  /** Switch even to a branch that another worktree has checked out. */
  ignoreOtherWorktrees?: boolean;
  /** Switch even during a rebase, and forget a stopped merge, cherry-pick or revert. */
  ignoreInProgress?: boolean;
}

/** Where HEAD is. */
export interface HeadPosition {
  /** The branch's short name; absent when HEAD is detached. */
  branch?: string;
  /** The commit; absent on a branch that has none yet. */
  oid?: Oid;
}

/** What {@linkcode switchBranch} did. */
export interface SwitchResult extends HeadPosition {
  /** Where HEAD was. */
  previous: HeadPosition;
  /** What happened to the branch, if it did not just exist. */
  branchWas?: "created" | "reset";
  /** For an orphan branch, the commit whose files it starts with. */
  startPoint?: Oid;
  /** The upstream that it was given. */
  upstream?: BranchUpstream;
  /** The exit code of the post-checkout hook, which cannot undo the switch; 0 without one. */
  hookExitCode: number;
}

/** Moves HEAD, the index and the files to a branch or commit. Local changes come along. */
export async function switchBranch(
  repo: Repository,
  options: SwitchOptions,
): Promise<SwitchResult> {
  repo.requireWorktree();
  if (!options.ignoreInProgress) refuseOperationInProgress(repo, "switch branch");
  const before = repo.refs.head();
  const destination = await chooseDestination(repo, options);
  const startsHere = options.target === undefined && options.orphan === undefined &&
    destination.label !== undefined;
  const checkOut = async () => {
    if (!startsHere || options.force) await moveFiles(repo, before, destination, options);
  };

  const { creation } = destination;
  const headUpdates = planHead(repo, before, destination);
  if (creation) {
    checkRefUpdates(repo, headUpdates);
    await carryOutBranchPlan(repo, creation, checkOut);
  }
  await updateRefs(repo, headUpdates, creation ? undefined : checkOut);
  await clearMergeState(repo);

  const after = repo.refs.head();
  const args = [before.oid, destination.oid].map((oid) => oid ?? repo.hash.zeroOid);
  return {
    ...positionOf(after),
    previous: positionOf(before),
    branchWas: creation?.previous ? "reset" : creation || !after.oid ? "created" : undefined,
    ...!after.oid && destination.oid && { startPoint: destination.oid },
    upstream: creation?.upstream,
    hookExitCode: await runHook(repo, "post-checkout", { args: [...args, "1"] }),
  };
}

async function moveFiles(
  repo: Repository,
  before: Head,
  destination: Destination,
  { force, protectIgnored }: SwitchOptions,
): Promise<void> {
  using locked = await lockIndex(repo);
  if (!force) refuseConflicts(locked.index);
  await checkoutTree(repo, locked.index, {
    from: await treeOf(repo, before.oid),
    to: await treeOf(repo, destination.oid),
    localChanges: force ? "discard" : "keep",
    protectsIgnored: protectIgnored,
  });
  await locked.commit();
}

function planHead(repo: Repository, before: Head, to: Destination): RefUpdate[] {
  if (to.label === undefined) return [];
  const from = before.branch ? displayRefName(before.branch) : before.oid;
  const reason = repo.context.env.GIT_REFLOG_ACTION ??
    `checkout: moving from ${from} to ${to.label}`;
  const value = to.branch ? { target: to.branch } : to.oid!;
  return [{ name: "HEAD", to: value, noFollow: true, reason }];
}

function positionOf({ branch, oid }: Head): HeadPosition {
  return { branch: branch && displayRefName(branch), oid };
}
