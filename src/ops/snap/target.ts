import { GitsnapError } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { BRANCHES, branchRef, REMOTES, TAGS, withoutPrefix } from "../../format/refs/name.ts";
import {
  pushDestinationOf,
  type Remote,
  remoteNames,
  resolveRemote,
  trackingRefOf,
  upstreamOf,
} from "../../store/config/remotes.ts";
import type { Repository } from "../../store/repository.ts";
import { choosePushRemote, onlyPushUrl } from "../shared/push/remote.ts";
import { isSameLocation } from "./location.ts";
import type { SnapOptions } from "./types.ts";

/** The branch that a snap goes to. */
export interface SnapTarget {
  remote: Remote;
  /** The branch's full name on the remote. */
  ref: string;
  /** The URL to push to. */
  url: string;
  /** Where the remote-tracking refs are fetched from, which may be another repository. */
  fetchUrl: string;
  /** The remote-tracking ref for the branch, if any would be, even if a URL was given. */
  trackingRef: string | undefined;
  /** The value of `trackingRef` when the snap began. */
  lastSeen: Oid | undefined;
  /**
   * Whether the target is the current branch's upstream or, without one, has its name and was
   * fetched.
   */
  isUpstream: boolean;
  /** Whether HEAD moves to the pushed tip. A local branch that tracks another branch stays. */
  headFollows: boolean;
}

export function chooseTarget(repo: Repository, options: SnapOptions): SnapTarget {
  const { remote, target } = choosePushRemote(repo, options.remote);
  const url = onlyPushUrl(remote);
  const ref = options.branch === undefined
    ? defaultBranch(repo, target)
    : branchRef(withoutPrefix(BRANCHES, options.branch));
  const tracked = remote.name ? remote : namedRemoteAt(repo, url) ?? remote;
  const trackingRef = trackingRefOf(tracked, ref);
  const lastSeen = trackingRef && repo.refs.oid(trackingRef);
  if (options.branch !== undefined && !lastSeen) {
    refuseOtherRef(options.branch, (ref) => repo.refs.oid(ref));
  }
  const headFollows = options.branch === undefined || !tracksAnotherBranch(repo, tracked, ref);
  const { branch } = repo.refs.head();
  const upstream = branch && upstreamOf(repo, branch);
  const isUpstream = lastSeen !== undefined &&
    (upstream ? upstream.trackingRef === trackingRef : branch === ref);
  const [fetchUrl] = tracked.urls;
  return { remote, ref, url, fetchUrl, trackingRef, lastSeen, isUpstream, headFollows };
}

/** The configured remote at `url`. A CI job names its remote by URL to log in as someone else. */
function namedRemoteAt(repo: Repository, url: string): Remote | undefined {
  const remotes = remoteNames(repo.config).map((name) => resolveRemote(repo.config, name));
  return remotes.find(({ urls }) => isSameLocation(repo, urls[0], url)) ??
    remotes.find(({ pushUrls }) => isSameLocation(repo, pushUrls[0], url));
}

/**
 * Refuses a name such as `v1.0`, `origin/main` or `refs/pull/1/merge`, which CI variables may hold.
 */
export function refuseOtherRef(name: string, oidOf: (ref: string) => Oid | undefined): void {
  if (name.startsWith(BRANCHES) || oidOf(BRANCHES + name)) return;
  const other = name.startsWith("refs/") ? name : [TAGS + name, REMOTES + name].find(oidOf);
  if (!other) return;
  throw new GitsnapError("invalid_argument", `'${other}' is not a branch of the remote`, {
    hint: `Name the branch as the remote does. To create '${name}', write ${BRANCHES}${name}.`,
  });
}

function tracksAnotherBranch(repo: Repository, remote: Remote, ref: string): boolean {
  const { branch } = repo.refs.head();
  if (!branch || branch === ref) return false;
  const upstream = upstreamOf(repo, branch);
  if (upstream) return upstream.remoteRef !== ref;
  const sameNamedRef = trackingRefOf(remote, branch);
  return sameNamedRef !== undefined && repo.refs.oid(sameNamedRef) !== undefined;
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
