import type { Oid } from "../../../format/hash.ts";
import type { LoginOptions } from "../../../remote/transport.ts";

/** Allows a forced update only while the remote's ref is where it is thought to be. */
export interface Lease {
  /** The remote's ref. Without it, every ref that has no lease of its own. */
  ref?: string;
  /** A revision, or `""` for "must not exist". By default, what the tracking ref says. */
  expected?: string;
}

/** Options of {@linkcode push}. */
export interface PushOptions extends LoginOptions {
  /** A remote's name, a URL or a path. By default the current branch's remote. */
  remote?: string;
  /** What to push, as `[+]<source>[:<destination>]`. By default `push.default` decides. */
  refspecs?: readonly string[];
  /** Push all branches. */
  all?: boolean;
  /** Push all tags too. */
  tags?: boolean;
  /** Also push the annotated tags that lead to what is pushed. By default `push.followTags`. */
  followTags?: boolean;
  /** Make the remote's refs the same as all of these, forcing and deleting. */
  mirror?: boolean;
  /** Delete the remote's refs that `refspecs` name. */
  delete?: boolean;
  /** Delete the remote's refs that a pattern covers and that have no counterpart here. */
  prune?: boolean;
  /** Update refs even where the remote would lose commits. */
  force?: boolean;
  /** As `force`, but only where the remote has nothing unexpected. */
  leases?: readonly Lease[];
  /** A lease also needs the local branch to have held the remote's commit at some time. */
  forceIfIncludes?: boolean;
  /** Update all the refs or none. */
  atomic?: boolean;
  /** Make each pushed branch's destination its upstream. */
  setUpstream?: boolean;
  /** Text for the remote's hooks. By default `push.pushOption`. */
  pushOptions?: readonly string[];
  /** Say what would happen, and send nothing. */
  dryRun?: boolean;
  /** Skip the `pre-push` hook. */
  noVerify?: boolean;
  /**
   * For submodule commits that are on no remote: refuse, push them first, or push only them. By
   * default `push.recurseSubmodules` or `submodule.recurse`, else `no`.
   */
  recurseSubmodules?: "check" | "on-demand" | "only" | "no";
}

/** What became of a ref. `rejected` was decided here, `remoteRejected` at the other end. */
export type PushStatus =
  | "created"
  | "updated"
  | "forced"
  | "deleted"
  | "upToDate"
  | "rejected"
  | "remoteRejected";

/** One ref on the remote. */
export interface PushedRef {
  /** Its full name. */
  name: string;
  /** The full name of the local ref, or the revision, that went there. Absent for a deletion. */
  source?: string;
  /** Where it stood. Absent if it did not exist. */
  from?: Oid;
  /** Where it was to go. Absent for a deletion. */
  to?: Oid;
  /** What became of it. */
  status: PushStatus;
  /** Why it was refused, such as `"non-fast-forward"`, or in the remote's own words. */
  reason?: string;
  /** True if it was refused because the remote has moved on, so that pulling first may help. */
  remoteMoved?: boolean;
  /** The local branch that got this ref as its upstream. */
  upstreamOf?: string;
}

/** A push to one URL. */
export interface PushDestination {
  /** The URL or path, without any login. */
  url: string;
  /** The refs that the push was about. */
  refs: PushedRef[];
}

/** What {@linkcode push} did. It is also the `data` of the error `rejected`. */
export interface PushResult {
  /** The remote's name, or the URL that was given in its place, without any login. */
  remote: string;
  /** One, unless the remote has several URLs to push to. */
  destinations: PushDestination[];
  /** The pushes that came first in submodules, at any depth. Absent if there were none. */
  submodules?: PushedSubmodule[];
}

/** A push from a submodule. */
export interface PushedSubmodule {
  /** The submodule's path. */
  path: string;
  /** What was pushed. */
  result: PushResult;
}

/** What is to become of the remote's ref `name`. Without `source` and `to`, it is deleted. */
export interface Match {
  name: string;
  source?: string;
  to?: Oid;
  force: boolean;
  /** The source cannot be read, so the remote's ref must stay as it is. */
  isBroken?: boolean;
}
