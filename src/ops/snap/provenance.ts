/**
 * Which commits of a checkout came from a remote, and so are not the user's own. Git keeps no list
 * of them, but remote-tracking refs, reflogs, FETCH_HEAD and the refs of CI runners each name some.
 *
 * @module
 */
import type { Oid } from "../../format/hash.ts";
import { BRANCHES, REMOTES } from "../../format/refs/name.ts";
import { sourceFor } from "../../format/refs/refspec.ts";
import { isAncestor } from "../../history/walk/ancestry.ts";
import { CommitCache } from "../../history/walk/commit_cache.ts";
import { type Remote, remoteNames, resolveRemote, upstreamOf } from "../../store/config/remotes.ts";
import type { Repository } from "../../store/repository.ts";
import { readFetchHead } from "../shared/fetch/fetch_head.ts";

/** Where hosts keep the merge that they make to test a pull request. */
export const TEST_MERGE_PREFIXES = ["refs/pull/", "refs/pull-requests/", "refs/merge-requests/"];

/** Matches the ref of a test merge, under the host's name for it or a CI runner's. */
export const TEST_MERGE_REF = /^refs\/(?!heads\/|tags\/)(.*\/\d+\/(merge|train)$|pipelines\/)/;

/** A commit that a remote held at some time. */
export interface RemoteCommit {
  oid: Oid;
  /** The remote's URL, if that is known. */
  url?: string;
  /** The full name of the ref that held it there, if that is known. */
  ref?: string;
  /** Whether `url` was recorded with the commit, rather than looked up from a remote's name now. */
  isUrlRecorded?: boolean;
  /** Whether the commit was pushed to the remote, rather than fetched from it. */
  wasPushed?: boolean;
}

/** Lists the commits in this repository that a remote is known to have held. */
export async function listRemoteCommits(repo: Repository): Promise<RemoteCommit[]> {
  const remotes = remoteNames(repo.config).map((name) => resolveRemote(repo.config, name));
  const madeHere = new Set(
    repo.refs.log("HEAD").filter(({ message }) => message.startsWith("commit")).map(({ to }) => to),
  );
  const all: RemoteCommit[] = [
    ...fromRefs(repo, remotes),
    ...fromLocalReflog(repo, remotes),
    ...readFetchHead(repo).map((line) => ({
      ...line,
      isUrlRecorded: true,
      wasPushed: madeHere.has(line.oid),
    })),
  ];
  const commits = new Map<Oid, Oid | undefined>();
  for (const oid of new Set(all.map(({ oid }) => oid))) {
    commits.set(oid, (await repo.objects.commitsAmong([oid])).at(0));
  }
  return all.flatMap((entry) => {
    const oid = commits.get(entry.oid);
    return oid ? { ...entry, oid } : [];
  });
}

/** The merges in `known` that a host made for a pull request, and that no branch has taken. */
export async function findTestMerges(
  repo: Repository,
  known: readonly RemoteCommit[],
): Promise<Oid[]> {
  const commitCache = CommitCache.of(repo);
  const { named = [], others = [] } = Object.groupBy(
    known,
    ({ ref }) => TEST_MERGE_REF.test(ref ?? "") ? "named" : "others",
  );
  const branches = others.filter(({ ref }) => ref?.startsWith(BRANCHES)).map(({ oid }) => oid);
  const head = repo.refs.head().oid!;
  const merges: Oid[] = [];
  for (const oid of new Set(named.map(({ oid }) => oid))) {
    // The stored parents count, since a shallow history hides them.
    if ((await repo.objects.readCommit(oid)).parents.length < 2) continue;
    if (await isAncestor(commitCache, oid, head) && !await isAncestor(commitCache, oid, branches)) {
      merges.push(oid);
    }
  }
  return merges;
}

/** Remote-tracking refs with all their earlier values, and the refs that runners fetch into. */
function* fromRefs({ refs }: Repository, remotes: readonly Remote[]): Generator<RemoteCommit> {
  for (const { name, oid, target } of refs.list()) {
    if (target !== undefined || !(name.startsWith(REMOTES) || TEST_MERGE_REF.test(name))) continue;
    const { remote, ref } = trackedBy(remotes, name) ?? {};
    // The usual refspec also covers a runner's `origin/pr/1/merge`, which is no branch.
    const origin = { ref: TEST_MERGE_REF.test(name) ? name : ref };
    const log = refs.log(name);
    const pushed = new Set(log.filter((it) => it.message === "update by push").map((it) => it.to));
    for (const value of new Set([oid, ...log.flatMap(({ from, to }) => [from, to])])) {
      const wasPushed = pushed.has(value);
      yield {
        ...origin,
        oid: value,
        url: (wasPushed ? remote?.pushUrls : remote?.urls)?.[0],
        wasPushed,
      };
    }
  }
}

/** The remote commits that local reflogs name. These outlive a pruned remote-tracking ref's log. */
function* fromLocalReflog(repo: Repository, remotes: readonly Remote[]): Generator<RemoteCommit> {
  const { refs, config } = repo;
  const { branch } = refs.head();
  const upstream = branch ? upstreamOf(repo, branch) : undefined;
  for (const name of branch ? [branch, "HEAD"] : ["HEAD"]) {
    for (const { to: oid, message } of refs.log(name)) {
      const url = /^clone: from (.*)/.exec(message)?.[1];
      if (url) yield { oid, url, ref: name === branch ? branch : undefined, isUrlRecorded: true };
      const start = /^branch: Created from (.*)/.exec(message)?.[1];
      const tracked = start &&
        trackedBy(remotes, start.startsWith(REMOTES) ? start : REMOTES + start);
      if (tracked) yield { oid, url: tracked.remote.urls[0], ref: tracked.ref };
      const isPull = name === branch && /^pull( -\S+)*: fast-forward$/i.test(message);
      if (isPull && upstream && upstream.remote !== ".") {
        const [url] = resolveRemote(config, upstream.remote).urls;
        yield { oid, url, ref: upstream.remoteRef };
      }
    }
  }
}

function trackedBy(
  remotes: readonly Remote[],
  trackingRef: string,
): { remote: Remote; ref: string } | undefined {
  for (const remote of remotes) {
    const ref = remote.fetch.map((refspec) => sourceFor(refspec, trackingRef)).find(Boolean);
    if (ref) return { remote, ref };
  }
}
