import { displayRefName } from "../../format/refs/name.ts";
import type { SetUpstreamResult } from "../../ops/branch.ts";
import type { BranchUpstream } from "../../ops/shared/refs/upstream.ts";
import type { Output } from "../output.ts";

/** Tells which upstream a branch was given, if any. */
export function printNewUpstream({ name, upstream }: SetUpstreamResult, out: Output): void {
  if (upstream) out.line(newUpstreamText(name, upstream));
}

export function newUpstreamText(name: string, upstream: BranchUpstream, isDryRun = false): string {
  const { remote, remoteRef, rebase } = upstream;
  const shown = (remote === "." ? "" : `${remote}/`) + displayRefName(remoteRef);
  const done = isDryRun ? "would be set up" : "set up";
  return `branch '${name}' ${done} to track '${shown}'${rebase ? " by rebasing" : ""}.`;
}
