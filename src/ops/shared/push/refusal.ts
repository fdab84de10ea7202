import { GitsnapError } from "../../../base/error.ts";
import type { PushedRef } from "./types.ts";

/** For publish and snap, when a refusal is no lost race. `outcome` says where things stand. */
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
