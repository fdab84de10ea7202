/** What the checkout has from the remote, as against what was committed in it. */
import type { Oid } from "../../format/hash.ts";
import { REMOTES } from "../../format/ref_name.ts";
import { isAncestor } from "../../history/ancestry.ts";
import { CommitGraph } from "../../history/commit_graph.ts";
import type { Repository } from "../../store/repository.ts";
import { readShallow } from "../../store/shallow.ts";
import type { SnapTarget } from "./target.ts";

/** Where CI runners fetch the merge that a host makes to test a pull request. */
const TRIAL_MERGE_REFS = [`${REMOTES}pull/`, "refs/pipelines/", "refs/merge-requests/"];

export interface Known {
  /** Where the target branch was, when it was last fetched or pushed. */
  lastSeen: Oid | undefined;
  /** Where each of the remote's branches was. */
  branchTips: Oid[];
  /** The commits at which a shallow history ends. */
  boundary: Oid[];
  /** The pull request's merge that HEAD stands on. It must not reach the request's branch. */
  trialMerge: Oid | undefined;
}

export async function knownFromRemote(repo: Repository, target: SnapTarget): Promise<Known> {
  const { trackedAs, trackingRef } = target;
  const branchTips = trackedAs ? oidsBelow(repo, `${REMOTES}${trackedAs}/`) : [];
  return {
    lastSeen: trackingRef && repo.refs.oid(trackingRef),
    branchTips,
    boundary: [...readShallow(repo)],
    trialMerge: await findTrialMerge(repo, branchTips),
  };
}

/** If so there is nothing to send, and no need to log in. Otherwise an earlier push may have failed. */
export async function cameFromRemote(
  repo: Repository,
  head: Oid,
  { follows }: SnapTarget,
  { lastSeen, branchTips, boundary, trialMerge }: Known,
): Promise<boolean> {
  if (head === trialMerge || boundary.includes(head)) return true;
  // A branch that was moved ahead to another one has that to tell its own counterpart.
  const tips = lastSeen && follows && repo.refs.head().branch ? [lastSeen] : branchTips;
  return tips.length > 0 && await isAncestor(CommitGraph.of(repo), head, tips);
}

async function findTrialMerge(repo: Repository, branchTips: Oid[]): Promise<Oid | undefined> {
  const { branch, oid: head } = repo.refs.head();
  if (branch || !head) return undefined;
  const graph = CommitGraph.of(repo);
  for (const oid of TRIAL_MERGE_REFS.flatMap((prefix) => oidsBelow(repo, prefix))) {
    if ((await graph.read(oid)).parents.length < 2) continue;
    const isOnBranch = branchTips.length > 0 && await isAncestor(graph, oid, branchTips);
    if (!isOnBranch && await isAncestor(graph, oid, head)) return oid;
  }
  return undefined;
}

function oidsBelow({ refs }: Repository, prefix: string): Oid[] {
  return refs.list(prefix).map(({ oid }) => oid);
}
