/** The error, and the hints, for a push in which refs were rejected. */
import { GitsnapError } from "../../base/error.ts";
import { isRefused } from "../shared/push/refusal.ts";
import type { PushResult } from "../shared/push/types.ts";

const PULL_FIRST = "The remote has commits that you do not. Bring them in with 'gitsnap pull', " +
  "then push again; or overwrite them with --force-with-lease.";
const CHECK_LEASE = "The remote is not where the lease expects. Run 'gitsnap fetch' and look at " +
  "what is new there before you overwrite it.";

const HINTS = new Map([
  ["already exists", "That tag is on the remote already. Use another name, or --force."],
  ["needs force", "Only --force can move a ref to or from something other than a commit."],
  ["stale info", CHECK_LEASE],
  ["remote ref updated since checkout", CHECK_LEASE],
]);

/** Fails with `rejected` if any ref was refused. */
export function requireAccepted(result: PushResult): void {
  const failed = result.destinations.find(({ refs }) => refs.some(isRefused));
  if (!failed) return;
  const hints = failed.refs.filter(isRefused).map(({ remoteMoved, status, reason = "" }) => {
    if (remoteMoved) return PULL_FIRST;
    if (status === "rejected") return HINTS.get(reason);
    return "The remote said no, by a rule or a hook of its own. Its reason is given with the ref.";
  });
  throw new GitsnapError("rejected", `failed to push some refs to '${failed.url}'`, {
    hint: [...new Set(hints)].filter(Boolean).join("\n") || undefined,
    data: { ...result },
  });
}
