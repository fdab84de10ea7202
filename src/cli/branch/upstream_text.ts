import { displayRefName } from "../../format/ref_name.ts";
import type { SetUpstreamResult } from "../../ops/branch/upstream.ts";
import type { Output } from "../output.ts";

/** Tells which upstream a branch was given, if any. */
export function printNewUpstream({ name, upstream }: SetUpstreamResult, out: Output): void {
  if (!upstream) return;
  const { remote, remoteRef, rebase } = upstream;
  const shown = (remote === "." ? "" : `${remote}/`) + displayRefName(remoteRef);
  out.line(`branch '${name}' set up to track '${shown}'${rebase ? " by rebasing" : ""}.`);
}
