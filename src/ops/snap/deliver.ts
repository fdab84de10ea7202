/** Gets the local commits onto the remote's branch, whoever else is pushing to it. */
import { GitsnapError, hasCode } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { displayRefName, REMOTES } from "../../format/ref_name.ts";
import { isAncestor } from "../../history/ancestry.ts";
import { CommitGraph } from "../../history/commit_graph.ts";
import { sortTopologically } from "../../history/topological.ts";
import { Walk } from "../../history/walk.ts";
import { LOST_RACE, retryLostRaces } from "../../remote/races.ts";
import { upstreamOf } from "../../store/remotes.ts";
import type { Repository } from "../../store/repository.ts";
import { readShallow } from "../../store/shallow.ts";
import { fetch } from "../fetch.ts";
import { push } from "../push.ts";
import type { PushResult } from "../push/types.ts";
import { isRefused } from "../push/verdict.ts";
import { replayCommits } from "../rebase/replay.ts";
import type { SnapTarget } from "./target.ts";
import type { SnapOptions } from "./types.ts";

interface Job {
  repo: Repository;
  target: SnapTarget;
  options: SnapOptions;
  /** HEAD before this run's commit. */
  start: Oid | undefined;
}

interface Delivery {
  /** Whether the remote's branch was moved. */
  changed: boolean;
  /** `head`, or what stands for it on the remote. */
  tip: Oid | undefined;
  attempts: number;
}

/** Each try starts again from `head`, in memory. HEAD, the index and the files are not touched. */
export async function deliver(job: Job, head: Oid | undefined): Promise<Delivery> {
  const { repo, target, start } = job;
  const boundary = [...readShallow(repo)];
  if (!head || (head === start && await cameFromRemote(job, head, boundary))) {
    return { changed: false, tip: head, attempts: 1 };
  }
  const lastSeen = target.trackingRef && repo.refs.oid(target.trackingRef);
  // What the remote once had is not ours to bring back, even if it has been dropped there since.
  const theirs = lastSeen ? [lastSeen, ...boundary] : boundary;
  // In a depth-1 checkout of something else, a plain fetch would bring the branch's whole history.
  const depth = !lastSeen && start && boundary.includes(start) ? 1 : undefined;

  return await retryLostRaces<Delivery>(repo, async (attempts) => {
    const base = attempts > 1 ? await fetchTip(job, depth) : undefined;
    const tip = base ? await replayOn(job, base, head, theirs) : head;
    const changed = tip !== base && await pushTip(job, tip);
    return changed === LOST_RACE ? LOST_RACE : { changed, tip, attempts };
  });
}

/** If so there is nothing to send, and no need to log in. Otherwise an earlier push may have failed. */
async function cameFromRemote({ repo, target }: Job, head: Oid, boundary: Oid[]): Promise<boolean> {
  const { name } = target.remote;
  const tracked = name ? repo.refs.list(`${REMOTES}${name}/`).map(({ oid }) => oid) : [];
  if (boundary.includes(head)) return true;
  return tracked.length > 0 && await isAncestor(CommitGraph.of(repo), head, tracked);
}

/** Returns whether the branch was moved. */
async function pushTip(job: Job, tip: Oid): Promise<boolean | typeof LOST_RACE> {
  const { repo, target, options: { remote, username, password, noVerify } } = job;
  const { branch, oid: head } = repo.refs.head();
  const source = tip === head ? branch ?? "HEAD" : tip;
  const setUpstream = source === branch && !upstreamOf(repo, branch) &&
    repo.config.boolean("push.autoSetupRemote");
  const refspecs = [`${source}:${target.ref}`];
  try {
    const settings = { remote, username, password, noVerify, setUpstream, mirror: false };
    const { destinations: [{ refs }] } = await push(repo, { ...settings, refspecs });
    return refs.some(({ name, status }) => name === target.ref && status !== "upToDate");
  } catch (error) {
    if (!hasCode(error, "rejected") || !error.data.destinations) throw error;
    const [{ refs }] = (error.data as unknown as PushResult).destinations;
    const refused = refs.filter(isRefused);
    if (refused.every(({ remoteMoved }) => remoteMoved)) return LOST_RACE;
    const reasons = refused.map(({ name, reason }) => `${name} (${reason})`).join(", ");
    throw new GitsnapError("rejected", `the remote refused ${reasons}`, {
      hint:
        "A hook, a protected branch or missing rights are the usual causes. The commit is kept.",
      data: error.data,
    });
  }
}

/** Absent if the branch has been deleted meanwhile. */
async function fetchTip({ repo, target, options }: Job, depth?: number): Promise<Oid | undefined> {
  const { username, password } = options;
  const request = { remote: target.fetchFrom, refspecs: [target.ref], tags: false, prune: false };
  try {
    return (await fetch(repo, { ...request, username, password, depth })).refs[0].oid;
  } catch (error) {
    if (hasCode(error, "not_found") && error.data.ref === target.ref) return undefined;
    throw error;
  }
}

/** Makes the commits of `head` that are not `theirs` again on `base`. */
async function replayOn(job: Job, base: Oid, head: Oid, theirs: Oid[]): Promise<Oid> {
  const { repo, target, options: { sign } } = job;
  const graph = CommitGraph.of(repo);
  const branch = displayRefName(target.ref);
  const pull = (how: string) => `'gitsnap pull ${how} ${target.remote.name ?? "<url>"} ${branch}'`;
  if (await isAncestor(graph, base, head)) return head;
  const ours = await new Walk(graph, { include: [head], exclude: [base, ...theirs] }).all();
  if (ours.some(({ parents }) => parents.length > 1)) {
    const message = `'${branch}' has moved on, and a local merge commit cannot be replayed on it`;
    throw new GitsnapError("not_fast_forward", message, {
      hint: `Your commits are kept. Run ${pull("--no-rebase")}, then snap again.`,
    });
  }
  // A single root commit is a new directory; a whole history is more likely the wrong branch.
  if (ours.length > 1 && ours.some(({ parents }) => parents.length === 0)) {
    throw new GitsnapError("unrelated_histories", `'${branch}' has an unrelated history`, {
      hint: "Your commits are kept. To put files on such a branch, use 'gitsnap publish'.",
    });
  }
  const oids = sortTopologically(ours, "topo").map(({ oid }) => oid).reverse();
  const { tip, steps, conflict } = await replayCommits(repo, oids, base, { sign });
  if (!conflict) return tip;
  const paths = steps.at(-1)!.conflicts;
  const message = `your changes conflict with those on '${branch}' in:\n\t${paths.join("\n\t")}`;
  throw new GitsnapError("conflict", message, {
    hint: `Nothing was pushed, and your commit ${head} is kept.\n` +
      `To resolve the conflicts, run ${pull("--rebase")}.`,
    data: { paths, commit: head },
  });
}
