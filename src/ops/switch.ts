/**
 * switch/destination.ts resolves the branch or commit and makes every check. This file then checks
 * out the files, creates the branch if one was asked for, moves HEAD and runs `post-checkout`.
 *
 * @module
 */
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
import { applyBranchPlan } from "./shared/refs/create_branch.ts";
import { reflogAction } from "./shared/refs/reflog.ts";
import { submodulePlanner } from "./shared/submodule/recursion.ts";
import { chooseDestination, type Destination } from "./switch/destination.ts";
import type { HeadPosition, SwitchOptions, SwitchResult } from "./switch/types.ts";

export { chooseDestination, guessRemoteBranch } from "./switch/destination.ts";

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
    if (!startsHere || options.force) await checkOutFiles(repo, before, destination, options);
  };

  const { creation } = destination;
  const headUpdates = planHead(repo, before, destination);
  if (creation) {
    checkRefUpdates(repo, headUpdates);
    await applyBranchPlan(repo, creation, checkOut);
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

async function checkOutFiles(
  repo: Repository,
  before: Head,
  destination: Destination,
  { force, protectIgnored, recurseSubmodules }: SwitchOptions,
): Promise<void> {
  using locked = await lockIndex(repo);
  if (!force) refuseConflicts(locked.index);
  await checkoutTree(repo, locked.index, {
    from: await treeOf(repo, before.oid),
    to: await treeOf(repo, destination.oid),
    localChanges: force ? "discard" : "keep",
    protectsIgnored: protectIgnored,
    submodules: await submodulePlanner(repo, recurseSubmodules),
  });
  await locked.commit();
}

function planHead(repo: Repository, before: Head, to: Destination): RefUpdate[] {
  if (to.label === undefined) return [];
  const from = before.branch ? displayRefName(before.branch) : before.oid;
  const reason = reflogAction(repo) ??
    `checkout: moving from ${from} to ${to.label}`;
  const value = to.branch ? { target: to.branch } : to.oid!;
  return [{ name: "HEAD", to: value, noFollow: true, reason }];
}

function positionOf({ branch, oid }: Head): HeadPosition {
  return { branch: branch && displayRefName(branch), oid };
}
