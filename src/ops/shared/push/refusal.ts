import { GitsnapError } from "../../../base/error.ts";
import type { PushedRef } from "./types.ts";

/** The error for a rejection that a retry cannot cure. `outcome` says what was changed so far. */
export function refusedByRemote(
  reasons: readonly (readonly [ref: string, reason: string | undefined])[],
  outcome: string,
): GitsnapError {
  const listed = reasons.map(([ref, reason]) => `${ref} (${reason})`).join(", ");
  return new GitsnapError("rejected", `the remote refused ${listed}`, {
    hint: `A hook, a protected branch or missing rights are the usual causes. ${outcome}`,
    data: { refs: Object.fromEntries(reasons) },
  });
}

export function isRefused({ status }: PushedRef): boolean {
  return status === "rejected" || status === "remoteRejected";
}
