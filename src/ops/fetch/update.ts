/** Moves local refs to what was fetched, as far as git's rules allow. */
import { GitsnapError, hasCode } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { BRANCHES, TAGS } from "../../format/refs/name.ts";
import { isExcluded, type Refspec, sourceFor } from "../../format/refs/refspec.ts";
import { isAncestor } from "../../history/walk/ancestry.ts";
import { CommitCache } from "../../history/walk/commit_cache.ts";
import { isRemoteRefName } from "../../remote/protocol/advertisement.ts";
import { type RefUpdate, updateRefs } from "../../store/refs/transaction.ts";
import type { Ref } from "../../store/refs/refs.ts";
import type { Repository } from "../../store/repository.ts";
import { branchesInUse, listWorktrees } from "../../store/worktrees.ts";
import type { RefMapping } from "./plan.ts";
import type { FetchedRef } from "../shared/fetch/result.ts";

/** The checked-out branch, for a caller that lets the fetch move it. */
export interface CurrentBranch {
  name: string;
  /** Runs before the branch moves, and throws to keep it where it is. */
  moveFiles(from: Oid | undefined, to: Oid): Promise<void>;
}

/** Refuses to fetch into a checked-out branch, whose files would then look changed. */
export function refuseBranchesInUse(
  repo: Repository,
  names: readonly (string | undefined)[],
): void {
  const branches = names.filter((name) => name?.startsWith(BRANCHES));
  if (branches.length === 0) return;
  const inUse = branchesInUse(listWorktrees(repo));
  const ref = branches.find((name) => inUse.has(name!));
  if (!ref) return;
  const { path } = inUse.get(ref)!;
  const message = `refusing to fetch into branch '${ref}' checked out at '${path}'`;
  throw new GitsnapError("branch_in_use", message, {
    hint: "Use 'gitsnap pull' there, or fetch into another name.",
    data: { ref, worktree: path },
  });
}

/** The local refs that mirror a ref which the remote no longer has. */
export function findStale(
  local: Iterable<Ref>,
  refspecs: readonly Refspec[],
  listed: readonly Ref[],
  mappings: readonly RefMapping[],
): FetchedRef[] {
  const remoteNames = new Set(listed.map(({ name }) => name));
  const destinations = new Set(mappings.map(({ destination }) => destination));
  return [...local].filter(({ name, target }) => {
    if (target !== undefined || destinations.has(name)) return false;
    // The list of remote refs omits an invalid name, even if the remote has such a ref.
    if (!isRemoteRefName(name)) return false;
    const sources = refspecs.flatMap((refspec) => sourceFor(refspec, name) ?? []);
    return sources.length > 0 &&
      !sources.some((source) => remoteNames.has(source) || isExcluded(refspecs, source));
  }).map(({ name, oid }) => ({ status: "pruned", localRef: name, oldOid: oid, forMerge: false }));
}

/** Decides what becomes of each ref. Nothing changes yet. */
export async function classifyUpdates(
  repo: Repository,
  mappings: readonly RefMapping[],
  local: ReadonlyMap<string, Ref>,
  forceAll: boolean,
): Promise<FetchedRef[]> {
  const commitCache = CommitCache.of(repo);
  const commitOf = async (oid: Oid) => (await repo.objects.commitsAmong([oid])).at(0);

  async function statusOf(
    { source: { oid }, destination, force }: RefMapping,
    old: Oid | undefined,
  ): Promise<Pick<FetchedRef, "status" | "reason">> {
    if (destination === undefined) return { status: "fetched" };
    if (old === oid) return { status: "up-to-date" };
    if (destination.startsWith(BRANCHES) && await commitOf(oid) !== oid) {
      return { status: "rejected", reason: "a branch must name a commit" };
    }
    if (old === undefined) return { status: "new" };
    const isTag = destination.startsWith(TAGS);
    if (!isTag) {
      const [from, to] = [await commitOf(old), await commitOf(oid)];
      if (!from || !to) return { status: "new" };
      if (await isAncestor(commitCache, from, to)) return { status: "fast-forward" };
    }
    if (force || forceAll) return { status: "forced" };
    return {
      status: "rejected",
      reason: isTag ? "would clobber existing tag" : "non-fast-forward",
    };
  }

  const refs: FetchedRef[] = [];
  for (const mapping of mappings) {
    const { source: { name: remoteRef, oid }, destination: localRef, role } = mapping;
    const oldOid = localRef && local.get(localRef)?.oid;
    const forMerge = role === "merge" && await commitOf(oid) !== undefined;
    refs.push({ ...await statusOf(mapping, oldOid), remoteRef, localRef, oldOid, oid, forMerge });
  }
  return refs;
}

/** Updates the local refs. One that cannot be written is marked `failed`, and stops no other. */
export async function applyToRefs(
  repo: Repository,
  refs: readonly FetchedRef[],
  action: string,
  current?: CurrentBranch,
): Promise<void> {
  const changing = refs.filter(({ status }) => /^(new|fast-forward|forced|pruned)$/.test(status));
  const own = current && changing.find(({ localRef }) => localRef === current.name);
  if (own) {
    await updateRefs(repo, [toUpdate(own, action)], () => current.moveFiles(own.oldOid, own.oid!));
    return await applyToRefs(repo, changing.filter((ref) => ref !== own), action);
  }
  if (changing.length === 0) return;
  try {
    await updateRefs(repo, changing.map((ref) => toUpdate(ref, action)));
  } catch (error) {
    if (!hasCode(error, "ref_name_conflict", "ref_moved", "locked")) throw error;
    const [first] = changing;
    if (changing.length > 1 && !repo.refs.backend.isStorageLocked(error)) {
      const half = changing.length >> 1;
      await applyToRefs(repo, changing.slice(0, half), action);
      await applyToRefs(repo, changing.slice(half), action);
    } else if (changing.length > 1) throw error;
    // Another fetch may have done the very same meanwhile.
    else if (repo.refs.oid(first.localRef!) !== first.oid) {
      Object.assign(first, { status: "failed", reason: error.message });
    }
  }
}

function toUpdate(ref: FetchedRef, action: string): RefUpdate {
  const { localRef, oid, oldOid } = ref;
  const reason = `${action}: ${reflogMessage(ref)}`;
  return { name: localRef!, to: oid ?? null, expected: oldOid ?? null, reason };
}

function reflogMessage({ status, localRef, remoteRef = "" }: FetchedRef): string {
  if (status === "forced") return localRef!.startsWith(TAGS) ? "updating tag" : "forced-update";
  if (status !== "new") return status;
  if (remoteRef.startsWith(TAGS)) return "storing tag";
  return remoteRef.startsWith(BRANCHES) ? "storing head" : "storing ref";
}
