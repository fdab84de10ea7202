/** The reflog messages that several operations share. */
import type { Oid } from "../../../format/hash.ts";
import type { RefUpdate } from "../../../store/refs/transaction.ts";
import type { Repository } from "../../../store/repository.ts";

/** The name that a calling script wants in the reflog, in place of the command's own. */
export function reflogAction({ context }: Repository): string | undefined {
  return context.env.GIT_REFLOG_ACTION;
}

/** Moves HEAD, and the branch that it is on, with the reflog entry and ORIG_HEAD of a reset. */
export function resetUpdates(
  repo: Repository,
  from: Oid | undefined,
  to: Oid,
  typed: string,
): RefUpdate[] {
  const action = reflogAction(repo);
  const reason = action ? `${action}: updating HEAD` : `reset: moving to ${typed}`;
  const updates: RefUpdate[] = [{ name: "HEAD", to, expected: from ?? null, reason }];
  if (from || repo.refs.read("ORIG_HEAD")) {
    const reason = `${action ?? "reset"}: updating ORIG_HEAD`;
    updates.unshift({ name: "ORIG_HEAD", to: from ?? null, reason });
  }
  return updates;
}
