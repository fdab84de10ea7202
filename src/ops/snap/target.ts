import { GitsnapError } from "../../base/error.ts";
import { BRANCHES, branchRef, withoutPrefix } from "../../format/ref_name.ts";
import { pushDestinationOf, type Remote, trackingRefOf } from "../../store/remotes.ts";
import type { Repository } from "../../store/repository.ts";
import { choosePushRemote, onlyPushUrl } from "../push/remote.ts";
import type { SnapOptions } from "./types.ts";

/** The branch that a snap goes to. */
export interface SnapTarget {
  remote: Remote;
  /** Its full name there. */
  ref: string;
  /** The local ref that mirrors it, if any would. */
  trackingRef: string | undefined;
  /** The remote's name, or a URL where a fetch by name would read another repository. */
  fetchFrom: string;
}

export function chooseTarget(repo: Repository, options: SnapOptions): SnapTarget {
  const { remote, target } = choosePushRemote(repo, options.remote);
  const url = onlyPushUrl(remote);
  const ref = options.branch === undefined
    ? defaultBranch(repo, target)
    : branchRef(withoutPrefix(BRANCHES, options.branch));
  const fetchFrom = url === remote.urls[0] ? target : url;
  return { remote, ref, trackingRef: trackingRefOf(remote, ref), fetchFrom };
}

function defaultBranch(repo: Repository, remote: string): string {
  const { branch } = repo.refs.head();
  if (!branch) {
    throw new GitsnapError("detached_head", "HEAD is detached, so the branch is not known", {
      hint: "Say which branch of the remote to add to, as in --branch main.",
    });
  }
  const usual = pushDestinationOf(repo, branch);
  return usual?.remote === remote && usual.remoteRef.startsWith(BRANCHES)
    ? usual.remoteRef
    : branch;
}
