/** Gets the local commits onto the remote's branch, whoever else is pushing to it. */
import { hasCode } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { LOST_RACE, retryLostRaces } from "../../remote/races.ts";
import { upstreamOf } from "../../store/remotes.ts";
import { fetch } from "../fetch.ts";
import { tryPush } from "../push.ts";
import { isRefused } from "../push/verdict.ts";
import { cameFromRemote, knownFromRemote } from "./known.ts";
import { replayOn } from "./replay.ts";
import type { Job } from "./target.ts";
import { refusedByRemote } from "../push/refusals.ts";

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
  const known = await knownFromRemote(repo, target);
  if (!head || (head === start && await cameFromRemote(repo, head, target, known))) {
    return { changed: false, tip: head, attempts: 1 };
  }
  // In a depth-1 checkout of something else, a plain fetch would bring the branch's whole history.
  const depth = !known.lastSeen && start && known.boundary.includes(start) ? 1 : undefined;

  return await retryLostRaces<Delivery>(repo, async (attempts) => {
    const base = attempts > 1 || known.trialMerge ? await fetchTip(job, depth) : undefined;
    const tip = base ? await replayOn(job, base, head, known) : head;
    const changed = tip !== base && await pushTip(job, tip);
    return changed === LOST_RACE ? LOST_RACE : { changed, tip, attempts };
  });
}

/** Returns whether the branch was moved. */
async function pushTip(job: Job, tip: Oid): Promise<boolean | typeof LOST_RACE> {
  const { repo, target, options: { remote, username, password, noVerify } } = job;
  const { branch, oid: head } = repo.refs.head();
  const source = tip === head ? branch ?? "HEAD" : tip;
  const setUpstream = source === branch && !upstreamOf(repo, branch) &&
    repo.config.boolean("push.autoSetupRemote");
  const refspecs = [`${source}:${target.ref}`];
  const settings = { remote, username, password, noVerify, setUpstream, mirror: false };
  const { destinations: [{ refs }] } = await tryPush(repo, { ...settings, refspecs });
  const refused = refs.filter(isRefused);
  if (refused.length === 0) {
    return refs.some(({ name, status }) => name === target.ref && status !== "upToDate");
  }
  if (refused.every(({ remoteMoved }) => remoteMoved)) return LOST_RACE;
  throw refusedByRemote(refused.map(({ name, reason }) => [name, reason]), "The commit is kept.");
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
