import { GitsnapError } from "../../base/error.ts";
import { displayRefName } from "../../format/refs/name.ts";
import { pushDestinationOf, upstreamOf } from "../../store/config/remotes.ts";
import type { Repository } from "../../store/repository.ts";

/** The local ref that `<branch>@{upstream}` or `<branch>@{push}` stands for. */
export function trackedRef(repo: Repository, branch: string, kind: "upstream" | "push"): string {
  const counterpart = (kind === "push" ? pushDestinationOf : upstreamOf)(repo, branch);
  if (counterpart?.trackingRef) return counterpart.trackingRef;
  const name = displayRefName(branch);
  if (!counterpart && repo.refs.oid(branch) === undefined) {
    throw new GitsnapError("bad_revision", `no such branch: '${name}'`, {
      hint: "'gitsnap branch' lists the branches.",
    });
  }
  const problem = counterpart
    ? `'${counterpart.remoteRef}' of '${counterpart.remote}' is not kept in a remote-tracking branch`
    : `no ${kind === "push" ? "push destination" : "upstream"} configured for branch '${name}'`;
  throw new GitsnapError("no_upstream", problem, {
    hint: "Set one with 'gitsnap push -u' or 'gitsnap branch --set-upstream-to'.",
    data: { branch },
  });
}
