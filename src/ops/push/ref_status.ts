/** Decides, before anything is sent, which updates would make the remote lose something. */
import type { Oid } from "../../format/hash.ts";
import { refCandidates, TAGS } from "../../format/refs/name.ts";
import { resolveRevision } from "../../history/revision/resolve.ts";
import { isAncestor } from "../../history/walk/ancestry.ts";
import type { CommitCache } from "../../history/walk/commit_cache.ts";
import { type Remote, trackingRefOf } from "../../store/config/remotes.ts";
import type { Repository } from "../../store/repository.ts";
import type { Match, PushedRef, PushOptions } from "../shared/push/types.ts";

export interface PushJob {
  repo: Repository;
  remote: Remote;
  commitCache: CommitCache;
  options: PushOptions;
}

export async function classifyUpdate(
  push: PushJob,
  { name, source, to, force, isBroken }: Match,
  from: Oid | undefined,
): Promise<PushedRef> {
  const ref = { name, source, from, to };
  if (isBroken) return { ...ref, status: "rejected", reason: "the local ref is broken" };
  if (to !== undefined && to === from) return { ...ref, status: "upToDate" };
  const isForced = force || push.options.force || push.options.mirror;
  const lease = isForced ? undefined : await checkLease(push, ref);
  if (lease && lease !== "held") return { ...ref, status: "rejected", reason: lease };
  if (to === undefined) return { ...ref, status: "deleted" };
  if (from === undefined) return { ...ref, status: "created" };
  const reason = await whyForceIsNeeded(push, name, from, to);
  if (!reason) return { ...ref, status: "updated" };
  if (isForced || lease) return { ...ref, status: "forced" };
  const remoteMoved = reason === "fetch first" || reason === "non-fast-forward" || undefined;
  return { ...ref, status: "rejected", reason, remoteMoved };
}

async function whyForceIsNeeded(
  { repo: { objects }, commitCache }: PushJob,
  name: string,
  from: Oid,
  to: Oid,
): Promise<string | undefined> {
  if (name.startsWith(TAGS)) return "already exists";
  if (!objects.has(from)) return "fetch first";
  const [theirs, ours] = [await objects.peel(from), await objects.peel(to)];
  if (theirs.type !== "commit" || ours.type !== "commit") return "needs force";
  return await isAncestor(commitCache, theirs.oid, ours.oid) ? undefined : "non-fast-forward";
}

/** Checks `--force-with-lease` for a ref. Returns `undefined` when no lease covers it. */
async function checkLease(
  push: PushJob,
  { name, source, from }: Omit<PushedRef, "status">,
): Promise<"held" | "stale info" | "remote ref updated since checkout" | undefined> {
  const { repo, remote, options: { leases = [], forceIfIncludes } } = push;
  const lease = leases.find(({ ref }) => ref && refCandidates(ref).includes(name)) ??
    leases.find(({ ref }) => !ref);
  if (!lease) return undefined;
  if (lease.expected !== undefined) {
    const { zeroOid } = repo.hash;
    const expected = lease.expected ? await resolveRevision(repo, lease.expected) : zeroOid;
    return expected === (from ?? zeroOid) ? "held" : "stale info";
  }
  const tracking = trackingRefOf(remote, name);
  if ((tracking && repo.refs.oid(tracking)) !== from) return "stale info";
  const mustInclude = forceIfIncludes ?? repo.config.boolean("push.useForceIfIncludes");
  return !mustInclude || !from || await reflogIncludes(push, source ?? name, from)
    ? "held"
    : "remote ref updated since checkout";
}

/** Whether the local ref has ever contained `commit`, as far as its log remembers. */
async function reflogIncludes(
  { repo, commitCache }: PushJob,
  ref: string,
  commit: Oid,
): Promise<boolean> {
  if (!repo.refs.read(ref)) return false;
  const tips = repo.refs.log(ref).map(({ to }) => to).filter((oid) => repo.objects.has(oid));
  return await isAncestor(commitCache, commit, tips);
}
