import { GitsnapError } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { BRANCHES, branchRef, REMOTES, TAGS, withoutPrefix } from "../../format/ref_name.ts";
import { displayUrl } from "../../remote/url.ts";
import {
  pushDestinationOf,
  type Remote,
  remoteNames,
  resolveRemote,
  trackingRefOf,
  upstreamOf,
} from "../../store/remotes.ts";
import type { Repository } from "../../store/repository.ts";
import { choosePushRemote, onlyPushUrl } from "../push/remote.ts";
import type { SnapOptions } from "./types.ts";

/** The branch that a snap goes to. */
export interface SnapTarget {
  remote: Remote;
  /** Its full name there. */
  ref: string;
  /** The name under which the remote's branches are mirrored here, even if a URL was given. */
  trackedAs: string | undefined;
  /** The local ref that mirrors it, if any would. */
  trackingRef: string | undefined;
  /** The remote's name, or a URL where a fetch by name would read another repository. */
  fetchFrom: string;
  /** Whether HEAD goes where this branch does. A local branch that stands for another does not. */
  follows: boolean;
}

export interface Job {
  repo: Repository;
  target: SnapTarget;
  options: SnapOptions;
  /** HEAD before this run's commit. */
  start: Oid | undefined;
}

export function chooseTarget(repo: Repository, options: SnapOptions): SnapTarget {
  const { remote, target } = choosePushRemote(repo, options.remote);
  const url = onlyPushUrl(remote);
  const ref = options.branch === undefined
    ? defaultBranch(repo, target)
    : branchRef(withoutPrefix(BRANCHES, options.branch));
  const fetchFrom = url === remote.urls[0] ? target : url;
  const tracked = remote.name ? remote : namedRemoteAt(repo, url) ?? remote;
  const trackingRef = trackingRefOf(tracked, ref);
  const wasSeen = trackingRef !== undefined && repo.refs.oid(trackingRef) !== undefined;
  if (options.branch !== undefined && !wasSeen) refuseOtherRef(repo, options.branch);
  const follows = options.branch === undefined || !standsForAnother(repo, tracked, ref);
  return { remote, ref, trackedAs: tracked.name, trackingRef, fetchFrom, follows };
}

/** A job gives its own remote as a URL in order to log in as someone else. */
function namedRemoteAt({ config }: Repository, url: string): Remote | undefined {
  const place = (text: string) => displayUrl(text).replace(/(\.git)?\/*$/, "");
  return remoteNames(config).map((name) => resolveRemote(config, name))
    .find(({ urls }) => place(urls[0]) === place(url));
}

/** CI variables also hold `v1.0`, `origin/main` or `refs/pull/1/merge`: no names for a new branch. */
function refuseOtherRef({ refs }: Repository, name: string): void {
  if (name.startsWith(BRANCHES) || refs.oid(BRANCHES + name)) return;
  const other = name.startsWith("refs/")
    ? name
    : [TAGS + name, REMOTES + name].find((ref) => refs.oid(ref));
  if (!other) return;
  throw new GitsnapError("invalid_argument", `'${other}' is not a branch of the remote`, {
    hint: `Name the branch as the remote does. To create '${name}', write ${BRANCHES}${name}.`,
  });
}

function standsForAnother(repo: Repository, remote: Remote, ref: string): boolean {
  const { branch } = repo.refs.head();
  if (!branch || branch === ref) return false;
  const upstream = upstreamOf(repo, branch);
  if (upstream) return upstream.remoteRef !== ref;
  const namesake = trackingRefOf(remote, branch);
  return namesake !== undefined && repo.refs.oid(namesake) !== undefined;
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
