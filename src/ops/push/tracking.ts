/** What a push changes in the repository that it came from. */
import { toGitsnapError } from "../../base/error.ts";
import { BRANCHES } from "../../format/refs/name.ts";
import { type RefUpdate, updateEachRef } from "../../store/refs/transaction.ts";
import { trackingRefOf } from "../../store/config/remotes.ts";
import { type BranchUpstream, writeUpstream } from "../shared/refs/upstream.ts";
import type { PushedRef } from "../shared/push/types.ts";
import type { PushJob } from "./ref_status.ts";

/** Updates the remote-tracking refs. The push has happened, so a failure is only a warning. */
export async function updateTrackingRefs(
  { repo, remote }: PushJob,
  accepted: readonly PushedRef[],
): Promise<void> {
  if (accepted.length > 0) repo.hasChanged = true;
  const updates = new Map<string, RefUpdate>();
  for (const { name: remoteRef, to } of accepted) {
    const tracking = trackingRefOf(remote, remoteRef);
    if (!tracking || repo.refs.oid(tracking) === to) continue;
    const name = to ? repo.refs.resolve(tracking).name : tracking;
    updates.set(name, { name, to: to ?? null, noFollow: true, reason: "update by push" });
  }
  for (const [name, { message }] of await updateEachRef(repo, [...updates.values()])) {
    repo.context.notice("warning", `could not update ${name}: ${message}`);
  }
}

/** Makes each pushed branch follow the ref that it went to, and notes that in `accepted`. */
export function setUpstreams(
  { repo, options }: PushJob,
  { remote, rebase }: Omit<BranchUpstream, "remoteRef">,
  accepted: readonly PushedRef[],
): void {
  for (const ref of accepted) {
    const local = ref.source && repo.refs.resolve(ref.source).name;
    if (!local?.startsWith(BRANCHES) || !ref.name.startsWith(BRANCHES)) continue;
    const branch = local.slice(BRANCHES.length);
    try {
      if (!options.dryRun) writeUpstream(repo, branch, { remote, remoteRef: ref.name, rebase });
      ref.upstreamOf = branch;
    } catch (error) {
      const { message } = toGitsnapError(error);
      repo.context.notice("warning", `'${branch}' was pushed, but got no upstream: ${message}`);
    }
  }
}
