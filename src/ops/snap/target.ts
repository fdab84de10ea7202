import { resolve } from "@std/path";
import { GitsnapError } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { BRANCHES, branchRef, REMOTES, TAGS, withoutPrefix } from "../../format/refs/name.ts";
import { displayUrl } from "../../remote/url.ts";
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
import type { SnapOptions } from "./types.ts";

/** The branch that a snap goes to. */
export interface SnapTarget {
  remote: Remote;
  /** Its full name there. */
  ref: string;
  /** Where the push goes. */
  url: string;
  /** Where the remote-tracking refs are fetched from, which may be another repository. */
  fetchUrl: string;
  /** The remote-tracking ref for the branch, if any would be, even if a URL was given. */
  trackingRef: string | undefined;
  /** What that ref held when the snap began. */
  lastSeen: Oid | undefined;
  /** Whether it is the current branch's upstream or, without one, its fetched namesake. */
  isCounterpart: boolean;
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
  const tracked = remote.name ? remote : namedRemoteAt(repo, url) ?? remote;
  const trackingRef = trackingRefOf(tracked, ref);
  const lastSeen = trackingRef && repo.refs.oid(trackingRef);
  if (options.branch !== undefined && !lastSeen) refuseOtherRef(repo, options.branch);
  const follows = options.branch === undefined || !standsForAnother(repo, tracked, ref);
  const { branch } = repo.refs.head();
  const upstream = branch && upstreamOf(repo, branch);
  const isCounterpart = lastSeen !== undefined &&
    (upstream ? upstream.trackingRef === trackingRef : branch === ref);
  const [fetchUrl] = tracked.urls;
  return { remote, ref, url, fetchUrl, trackingRef, lastSeen, isCounterpart, follows };
}

/** A job gives its own remote as a URL in order to log in as someone else. */
function namedRemoteAt(repo: Repository, url: string): Remote | undefined {
  const remotes = remoteNames(repo.config).map((name) => resolveRemote(repo.config, name));
  return remotes.find(({ urls }) => isSameLocation(repo, urls[0], url)) ??
    remotes.find(({ pushUrls }) => isSameLocation(repo, pushUrls[0], url));
}

/** Whether two URLs differ only in protocol, login, a final `.git` or the spelling of a path. */
export function isSameLocation(repo: Repository, one: string, other: string): boolean {
  const location = (url: string) => {
    const text = displayUrl(url).replace(/^file:\/\//i, "");
    const [, host, path] = /^[\w+]+:\/\/([^/]*)\/(.*)/.exec(text) ??
      /^([^/:]{2,}):\/?(.*)/.exec(text) ?? [];
    const whole = host ? `${host.toLowerCase()}/${path}` : resolve(repo.requireWorktree(), text);
    return whole.replace(/\/*(\.git)?\/*$/, "");
  };
  return location(one) === location(other);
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
