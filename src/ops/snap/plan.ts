/**
 * Decides what a snap sends. HEAD goes as it is when that is a fast-forward and brings no commit
 * that the remote has dropped, nor a pull request's test merge. Otherwise only the user's own
 * commits go, replayed. What the history here cannot tell is asked of the remote, so the plan is
 * the same at any depth.
 *
 * @module
 */
import { GitsnapError } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { BRANCHES, displayRefName } from "../../format/refs/name.ts";
import { isAncestor } from "../../history/walk/ancestry.ts";
import { CommitCache, type CommitNode } from "../../history/walk/commit_cache.ts";
import { sortTopologically } from "../../history/walk/topological.ts";
import { Walk } from "../../history/walk/walk.ts";
import type { Repository } from "../../store/repository.ts";
import { readShallow } from "../../store/shallow.ts";
import { isNoMerge } from "../shared/rewrite/selection.ts";
import type { SnapJob } from "./job.ts";
import { isSameLocation } from "./location.ts";
import {
  findTestMerges,
  listRemoteCommits,
  type RemoteCommit,
  TEST_MERGE_PREFIXES,
  TEST_MERGE_REF,
} from "./provenance.ts";
import { listRefs, type RemoteState } from "./remote_state.ts";

export type Plan =
  /** The branch has HEAD already, or does not exist and has nothing to gain. */
  | { action: "none" }
  /**
   * HEAD is pushed as it is. With `crossesShallowBoundary`, only the remote can see the ancestry.
   */
  | { action: "fastForward"; crossesShallowBoundary?: boolean }
  | ReplayPlan;

export interface ReplayPlan {
  action: "replay";
  /** The branch's tip or, for a new branch, where it starts. */
  base: Oid;
  /** The user's own commits, oldest first. */
  commits: CommitNode[];
  /** The branch's earlier tips. */
  formerTips: Oid[];
  /** The newest commit below `commits` that `base` lacks, and why it is not sent. */
  leftOut?: { commit: Oid; why: "dropped" | "testMerge" | "otherBranch" };
}

/** Where HEAD's history came from. Each commit stands for its ancestors too. */
interface Provenance {
  /** The commits that the remote's branches held at some time. */
  destination: RemoteCommit[];
  /** The commits that the target branch held at some time. */
  formerTips: Oid[];
  testMerges: Oid[];
  /** Every commit that is not the user's own. */
  all: Oid[];
  /**
   * Whether the target is the local branch's upstream, so that all merged into the branch is sent.
   */
  isUpstream: boolean;
}

/** Decides how `head` gets onto the target branch, whose tip must have been downloaded. */
export async function makePlan(job: SnapJob, remote: RemoteState, head: Oid): Promise<Plan> {
  const { repo } = job;
  const { tip } = remote;
  const commitCache = CommitCache.of(repo);
  if (tip && await isAncestor(commitCache, head, tip)) return { action: "none" };
  // The usual case needs no look at where the history came from.
  if (tip && tip === job.start) {
    if ((await commitCache.node(head)).parents.join() === tip) return { action: "fastForward" };
  }

  const provenance = await findProvenance(job, remote, head);
  const unwanted = await findUnwanted(repo, remote, head, provenance);
  const boundary = [...readShallow(repo)];
  if (!unwanted) {
    if (!tip || await isAncestor(commitCache, tip, head)) return { action: "fastForward" };
    const shallowForks = await forkPoints(repo, head, boundary, tip);
    if (await remote.reaches(shallowForks, tip) && await remote.has(shallowForks[0])) {
      return { action: "fastForward", crossesShallowBoundary: true };
    }
  }

  const foreign = provenance.isUpstream && !unwanted ? boundary : [...provenance.all, ...boundary];
  const commits = await commitsBeyond(repo, head, tip ? [tip, ...foreign] : foreign);
  const why = !unwanted
    ? "otherBranch"
    : provenance.testMerges.includes(unwanted)
    ? "testMerge"
    : "dropped";
  if (!tip && why === "testMerge" && commits.length === 0) return { action: "none" };
  // Commits that the user merged from a branch that is gone may well be wanted, so ask.
  const wasMerged = why === "dropped" && provenance.isUpstream &&
    !await isAncestor(commitCache, unwanted!, provenance.formerTips);
  const base = tip ?? await startOfNewBranch(repo, remote, unwanted!, provenance);
  if (!base || wasMerged || (why === "dropped" && !commits.every(isNoMerge))) {
    throw cannotLeaveOut(job, unwanted!);
  }
  if (!tip) await remote.download(base);

  const commit = unwanted ?? (await forkPoints(repo, head, foreign, base)).at(0);
  const isLeftOut = commit && (why === "testMerge" || !await remote.reaches([base], commit));
  // The branch has HEAD after all, which a shallow history did not show.
  if (tip && commits.length === 0 && !isLeftOut) return { action: "none" };
  const { formerTips } = provenance;
  return {
    action: "replay",
    base,
    commits,
    formerTips,
    leftOut: isLeftOut ? { commit, why } : undefined,
  };
}

async function findProvenance(job: SnapJob, remote: RemoteState, head: Oid): Promise<Provenance> {
  const { repo, target } = job;
  const isAtFetchUrl = await remote.isAlsoAtFetchUrl();
  const urls = isAtFetchUrl ? [target.url, target.fetchUrl] : [target.url];
  const known = await listRemoteCommits(repo);
  const ownUrls = new Set(known.map(({ url }) => url)).values()
    .filter((url) => url && urls.some((other) => isSameLocation(repo, url, other))).toArray();
  let destination = known.filter(({ url, ref = BRANCHES }) =>
    ownUrls.includes(url) && ref.startsWith(BRANCHES)
  );
  // After `remote set-url` to an empty repository, the remote-tracking refs describe the old one.
  if (remote.refs.size === 0 && !destination.some(({ isUrlRecorded }) => isUrlRecorded)) {
    destination = [];
  }
  // A commit that was made here and pushed to another repository counts as unpushed for this one.
  const foreign = known.filter(({ url, wasPushed }) => !wasPushed || ownUrls.includes(url));
  const all = [
    ...foreign.map(({ oid }) => oid),
    ...await repo.objects.commitsAmong(remote.branchTips),
  ];

  // A test merge that was fetched into a plain branch leaves no trace here, but the host lists it.
  if (remote.refs.size > 0 && await hasMerge(repo, await commitsBeyond(repo, head, all))) {
    for (const { name: ref, oid } of await listRefs(job, TEST_MERGE_PREFIXES)) {
      if (TEST_MERGE_REF.test(ref) && repo.objects.has(oid)) known.push({ oid, ref });
    }
  }
  const testMerges = await findTestMerges(repo, known);
  return {
    destination,
    formerTips: destination.filter(({ ref }) => ref === target.ref).map(({ oid }) => oid),
    testMerges,
    all: [...all, ...testMerges],
    isUpstream: target.isUpstream && isAtFetchUrl,
  };
}

/**
 * Whether any of `commits` is a merge. Stored parents count, since a shallow history hides them.
 */
async function hasMerge({ objects }: Repository, commits: readonly CommitNode[]): Promise<boolean> {
  for (const { oid, parents } of commits) {
    if ((parents.length > 0 ? parents : (await objects.readCommit(oid)).parents).length > 1) {
      return true;
    }
  }
  return false;
}

/** A commit in HEAD's history that the remote has dropped, or has made only for a test. */
async function findUnwanted(
  repo: Repository,
  remote: RemoteState,
  head: Oid,
  { destination, formerTips, testMerges }: Provenance,
): Promise<Oid | undefined> {
  const { tip } = remote;
  const seen = destination.map(({ oid }) => oid);
  for (const merge of testMerges) if (!await remote.has(merge)) return merge;
  // What was taken off this branch stays off it, even if another branch still has it.
  const [rewound] = tip ? await forkPoints(repo, head, formerTips, tip) : [];
  if (rewound) return rewound;
  for (const fork of await forkPoints(repo, head, seen, tip)) {
    if (!await remote.has(fork)) return fork;
  }
}

/** The start point that replaces `unwanted`: the pull request's tip, or the rewound branch's. */
async function startOfNewBranch(
  repo: Repository,
  remote: RemoteState,
  unwanted: Oid,
  { destination, testMerges }: Provenance,
): Promise<Oid | undefined> {
  if (testMerges.includes(unwanted)) {
    const [, proposed] = (await repo.objects.readCommit(unwanted)).parents;
    return await remote.has(proposed) ? proposed : undefined;
  }
  const commitCache = CommitCache.of(repo);
  for (const [ref, held] of Map.groupBy(destination, ({ ref }) => ref ?? "")) {
    const tip = remote.refs.get(ref);
    if (tip && await isAncestor(commitCache, unwanted, held.map(({ oid }) => oid))) return tip;
  }
}

/** The commits of `head` that `others` do not reach, oldest first. */
export async function commitsBeyond(
  repo: Repository,
  head: Oid,
  others: readonly Oid[],
): Promise<CommitNode[]> {
  const walk = new Walk(CommitCache.of(repo), { include: [head], exclude: [...new Set(others)] });
  return sortTopologically(await walk.all(), "topo").reverse();
}

/** Where the history of `head` meets that of `others`, leaving out what `tip` has. */
async function forkPoints(
  repo: Repository,
  head: Oid,
  others: readonly Oid[],
  tip: Oid | undefined,
): Promise<Oid[]> {
  if (others.length === 0) return [];
  const beyond = await commitsBeyond(repo, head, tip ? [tip, ...others] : others);
  const met = new Set([head, ...beyond.flatMap(({ parents }) => parents)])
    .difference(new Set(beyond.map(({ oid }) => oid)));
  const commitCache = CommitCache.of(repo);
  const forks: Oid[] = [];
  for (const oid of met) if (!tip || !await isAncestor(commitCache, oid, tip)) forks.push(oid);
  return forks;
}

function cannotLeaveOut({ target: { remote, ref } }: SnapJob, commit: Oid): GitsnapError {
  const message = `HEAD builds on ${commit}, which came from the remote and is on none of its ` +
    `branches now, or was dropped from '${displayRefName(ref)}'`;
  return new GitsnapError("not_fast_forward", message, {
    hint: "Nothing was pushed, and your commits are kept. To leave that commit out, run " +
      `'gitsnap rebase --onto <branch> ${commit}', then snap again.\n` +
      `To send it too, run 'gitsnap push ${remote.name ?? "<url>"} HEAD:${ref}'.`,
    data: { commit },
  });
}
