/** Gets the user's commits onto the remote's branch, whoever else is pushing to it. */
import { hasCode, unsupported } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { displayRefName } from "../../format/refs/name.ts";
import { isAncestor } from "../../history/walk/ancestry.ts";
import { CommitCache } from "../../history/walk/commit_cache.ts";
import { LOST_RACE, retryLostRaces } from "../../remote/push/races.ts";
import { openReceiver, type Receiver } from "../../remote/push/receiver.ts";
import { checkReceiver } from "../../remote/push/send_pack.ts";
import { displayUrl } from "../../remote/url.ts";
import { upstreamOf } from "../../store/config/remotes.ts";
import { updateEachRef } from "../../store/refs/transaction.ts";
import { tryPush } from "../push.ts";
import { noteInFetchHead } from "../shared/fetch/fetch_head.ts";
import { isRefused, refusedByRemote } from "../shared/push/refusal.ts";
import { connectOptions } from "../shared/push/remote.ts";
import { inspectCommits } from "./inspect.ts";
import type { SnapJob } from "./job.ts";
import { isSameLocation } from "./location.ts";
import { nothingToTag, recordTag, tagToPush } from "./new_tag.ts";
import { commitsBeyond, makePlan, type Plan, type ReplayPlan } from "./plan.ts";
import { findTestMerges, listRemoteCommits } from "./provenance.ts";
import { listRefs, RemoteState } from "./remote_state.ts";

export interface PushOutcome {
  /** Whether the remote's branch was moved. */
  changed: boolean;
  /** The branch's tip after the push. */
  tip: Oid | undefined;
  /** The branch's tip before the push. */
  previous: Oid | undefined;
  /** The commits that the branch gained, oldest first. */
  commits: Oid[];
  /** Maps each replayed commit to its copy in the branch. */
  rewritten: ReadonlyMap<Oid, Oid>;
  /** Whether HEAD is to move to `tip`. */
  movesHead: boolean;
  /** The remote's branches and tags before the push. */
  refs: ReadonlyMap<string, Oid>;
  /** Whether the job's own tag was sent. */
  hasTagged?: boolean;
  attempts: number;
}

/**
 * Pushes `head`, and retries after a lost race. Each attempt starts again from `head`, in memory:
 * HEAD, the index and the worktree are not touched.
 */
export async function pushWithRetries(job: SnapJob, head: Oid | undefined): Promise<PushOutcome> {
  const { repo, target, options } = job;
  if (!head && job.tag) throw nothingToTag();
  if (!head) return unchanged(await tipIfReadable(job));
  const upToDate = head === job.start && !job.tag && await findNothingToSend(job, head);
  if (upToDate) return unchanged(upToDate.tip);

  let wasBehind = false;
  return await retryLostRaces<PushOutcome>(repo, async (attempts, settings) => {
    const connection = connectOptions(repo, target.remote, options);
    await using receiver = options.dryRun
      ? undefined
      : await openReceiver(settings, target.url, connection);
    if (receiver) checkReceiver(receiver.advertisement, repo.hash, {});
    const remote = receiver
      ? new RemoteState(job, receiver.advertisement.refs)
      : await RemoteState.read(job);
    const plan = await planFor(job, remote, head);
    if (plan === LOST_RACE) return plan;
    // A push that came before ours began is a lost race too, though it costs no pause.
    wasBehind ||= attempts === 1 && plan.action === "replay" && target.lastSeen !== undefined &&
      remote.tip !== target.lastSeen;
    const outcome = await executePlan(job, receiver, remote, head, plan);
    return outcome === LOST_RACE ? outcome : { ...outcome, attempts: attempts + Number(wasBehind) };
  });
}

function unchanged(tip: Oid | undefined): PushOutcome {
  const nothing = { commits: [], rewritten: new Map(), refs: new Map() };
  return { ...nothing, changed: false, tip, previous: tip, movesHead: false, attempts: 1 };
}

/**
 * The remote's tip, for an unborn HEAD. With nothing to send, an unreachable remote is no failure.
 */
async function tipIfReadable(job: SnapJob): Promise<Oid | undefined> {
  try {
    return (await RemoteState.read(job)).tip;
  } catch (error) {
    if (!hasCode(error, "network", "authentication_failed", "remote_not_found")) throw error;
    job.repo.context.notice("warning", `the remote was not checked: ${error.message}`);
  }
}

/** Finds out whether there is nothing to send. It only reads: the job may have no right to push. */
async function findNothingToSend(
  job: SnapJob,
  head: Oid,
): Promise<{ tip: Oid | undefined } | undefined> {
  let remote: RemoteState;
  try {
    remote = await RemoteState.read(job);
  } catch (error) {
    // Some hosts create a repository at the first push.
    if (hasCode(error, "remote_not_found")) return undefined;
    if (!hasCode(error, "network", "authentication_failed")) throw error;
    if (!await wasUpToDate(job, head, error.code === "authentication_failed")) throw error;
    const warning = `the remote was not checked, but had HEAD when last seen: ${error.message}`;
    job.repo.context.notice("warning", warning);
    return { tip: job.target.lastSeen };
  }
  const plan = await planFor(job, remote, head);
  if (plan === LOST_RACE || plan.action === "fastForward") return undefined;
  if (plan.action === "replay") {
    if (plan.commits.length > 0 || !remote.tip) return undefined;
    warnOfLeftOut(job, plan);
  }
  return { tip: remote.tip };
}

/**
 * Whether the remote had `head` when last seen. A push URL that merely lacks a login is taken to
 * lead to the fetch URL's repository.
 */
async function wasUpToDate(
  { repo, target }: SnapJob,
  head: Oid,
  lacksLogin: boolean,
): Promise<boolean> {
  const { url, fetchUrl, lastSeen } = target;
  if (!lacksLogin && !isSameLocation(repo, url, fetchUrl)) return false;
  if (lastSeen && await isAncestor(CommitCache.of(repo), head, lastSeen)) return true;
  return (await findTestMerges(repo, await listRemoteCommits(repo))).includes(head);
}

async function planFor(
  job: SnapJob,
  remote: RemoteState,
  head: Oid,
): Promise<Plan | typeof LOST_RACE> {
  const { tip } = remote;
  try {
    if (tip) await remote.download(tip);
  } catch (error) {
    // A server may give out only the commit that the branch is at now.
    if (!hasCode(error, "server_error", "missing_object")) throw error;
    const { ref } = job.target;
    if ((await listRefs(job, [ref])).find(({ name }) => name === ref)?.oid === tip) throw error;
    return LOST_RACE;
  }
  const plan = await makePlan(job, remote, head);
  if (tip) await recordTip(job, tip);
  return plan;
}

/** Replays, inspects and pushes. A dry run has no `receiver`, and stops before the push. */
async function executePlan(
  job: SnapJob,
  receiver: Receiver | undefined,
  remote: RemoteState,
  head: Oid,
  plan: Plan,
): Promise<Omit<PushOutcome, "attempts"> | typeof LOST_RACE> {
  const { repo, target } = job;
  const { tip, rewritten } = plan.action === "replay"
    ? await (await import("./replay.ts")).replay(job, plan, head)
    : { tip: plan.action === "none" ? remote.tip : head, rewritten: new Map<Oid, Oid>() };
  const changed = tip !== undefined && tip !== remote.tip;
  const lease = plan.action === "fastForward" && plan.crossesShallowBoundary
    ? remote.tip
    : undefined;
  const before = remote.tip ? [remote.tip] : await knownToRemote(job, remote, tip);
  if (changed) {
    // Of a branch that only moves to its next commit, the remote's other refs need not be read.
    const isNext = tip === job.committed?.oid && remote.tip === job.start;
    const others = isNext ? [] : await repo.objects.commitsAmong(remote.refs.values());
    await inspectCommits(job, tip, [...before, ...others]);
  }
  // Where the branch has HEAD already, the tag goes on HEAD and not on what others added since.
  const tagged = plan.action === "none" && tip ? head : tip;
  const tag = job.tag && await tagToPush(job, remote, job.tag, tagged);
  if (receiver && (changed || tag)) {
    if (!await pushTip(job, receiver, { tip: changed ? tip : undefined, tag, lease })) {
      return LOST_RACE;
    }
    if (changed) await recordTip(job, tip);
    if (tag) await recordTag(job, job.tag!, tag);
  }
  if (plan.action === "replay" && (!changed || plan.leftOut?.why === "dropped")) {
    warnOfLeftOut(job, plan);
  }

  const commits = changed ? (await commitsBeyond(repo, tip, before)).map(({ oid }) => oid) : [];
  const { branch } = repo.refs.head();
  // A branch with another upstream must not lose the history that it shares with that upstream.
  const staysWithUpstream = plan.action === "replay" && plan.leftOut?.why === "otherBranch" &&
    branch !== undefined && upstreamOf(repo, branch) !== undefined;
  const isOnlyTagging = job.tag && !changed &&
    (plan.action !== "replay" || plan.commits.length === 0);
  const movesHead = target.headFollows && !staysWithUpstream && !isOnlyTagging &&
    tip !== undefined && tip !== head;
  const { tip: previous, refs } = remote;
  return { changed, tip, previous, commits, rewritten, movesHead, refs, hasTagged: Boolean(tag) };
}

/** For a new branch: the commits here that the remote had before, with their ancestors. */
async function knownToRemote(
  { repo }: SnapJob,
  remote: RemoteState,
  tip: Oid | undefined,
): Promise<Oid[]> {
  const known = await repo.objects.commitsAmong(remote.refs.values());
  if (!tip || remote.branchTips.every((oid) => known.includes(oid))) return known;
  // A branch that has moved on since the last fetch may still hold what was fetched.
  const beyond = new Set((await commitsBeyond(repo, tip, known)).map(({ oid }) => oid));
  const seen = new Set((await listRemoteCommits(repo)).map(({ oid }) => oid));
  for (const oid of [...beyond].reverse()) {
    if (seen.has(oid) && await remote.has(oid)) return [...known, oid];
  }
  return known;
}

/**
 * Pushes `tip` and the job's `tag` atomically, and returns false for a lost race. `lease` allows a
 * fast-forward that a shallow history cannot prove.
 */
async function pushTip(
  job: SnapJob,
  receiver: Receiver,
  { tip, tag, lease }: { tip?: Oid; tag?: Oid; lease?: Oid },
): Promise<boolean> {
  const atomic = Boolean(tip && tag);
  if (atomic && !receiver.advertisement.capabilities.has("atomic")) {
    const hint = "The commit is kept. Snap without --tag, then again with it.";
    throw unsupported("a tag together with the branch on this remote", hint);
  }
  const { repo, target: { ref }, options: { remote, noVerify } } = job;
  const { branch, oid: head } = repo.refs.head();
  const source = tip === head ? branch ?? "HEAD" : tip;
  const { destinations: [{ refs }] } = await tryPush(repo, {
    remote,
    noVerify,
    refspecs: [...tip ? [`${source}:${ref}`] : [], ...tag ? [`${tag}:${job.tag}`] : []],
    atomic,
    leases: lease ? [{ ref, expected: lease }] : [],
    setUpstream: branch !== undefined && source === branch && !upstreamOf(repo, branch) &&
      repo.config.boolean("push.autoSetupRemote"),
    mirror: false,
    // `only` would push the submodules and not the commit, which a snap must always send.
    recurseSubmodules: repo.config.string("push.recurseSubmodules") === "only"
      ? "on-demand"
      : undefined,
    followTags: false,
  }, receiver);
  const refused = refs.filter(isRefused);
  if (refused.length === 0 || refused.some(({ remoteMoved }) => remoteMoved)) {
    return refused.length === 0;
  }
  throw refusedByRemote(refused.map(({ name, reason }) => [name, reason]), "The commit is kept.");
}

/** Notes where the branch is, so that a later snap can tell what has been dropped from it. */
async function recordTip({ repo, target, options }: SnapJob, tip: Oid): Promise<void> {
  if (options.dryRun) return;
  const { remote, url, fetchUrl, ref, trackingRef: name } = target;
  if (!remote.name || !name || !isSameLocation(repo, url, fetchUrl)) {
    return noteInFetchHead(repo, { oid: tip, ref, url: displayUrl(url) });
  }
  if (repo.refs.oid(name) === tip) return;
  const update = { name, to: tip, reason: "snap: fetched", forceLog: true };
  for (const { message } of (await updateEachRef(repo, [update])).values()) {
    repo.context.notice("warning", `could not update ${name}: ${message}`);
  }
}

function warnOfLeftOut({ repo, target }: SnapJob, { leftOut }: ReplayPlan): void {
  if (!leftOut || leftOut.why === "testMerge") return;
  const reason = leftOut.why === "dropped"
    ? "the remote has dropped it"
    : "it belongs to another branch or repository";
  const warning = `'${displayRefName(target.ref)}' lacks ${leftOut.commit}, which was not sent: ` +
    `${reason}.\nIf it is wanted there, merge it and use 'gitsnap push'.`;
  repo.context.notice("warning", warning);
}
