/** The subcommands of `remote` that compare a remote's refs with the local ones, and fetch nothing. */
import { GitsnapError } from "../../base/error.ts";
import { compareText } from "../../base/text.ts";
import type { Oid } from "../../format/hash.ts";
import { BRANCHES, REMOTES } from "../../format/refs/name.ts";
import { destinationFor, isExcluded, parseRefspec, sourceFor } from "../../format/refs/refspec.ts";
import { isAncestor } from "../../history/walk/ancestry.ts";
import { CommitCache } from "../../history/walk/commit_cache.ts";
import type { LoginOptions } from "../../remote/transport.ts";
import { maskUrl } from "../../remote/url.ts";
import { type Remote, resolveRemote } from "../../store/config/remotes.ts";
import type { Ref } from "../../store/refs/refs.ts";
import { updateRefs } from "../../store/refs/transaction.ts";
import type { Repository } from "../../store/repository.ts";
import { applyToRefs, findStale, refuseBranchesInUse } from "../fetch.ts";
import { lsRemote } from "../ls_remote.ts";
import { matchRefs, resolveSource } from "../push.ts";
import type { FetchResult } from "../shared/fetch/result.ts";
import type {
  PruneRemoteOptions,
  RemoteHead,
  RemoteName,
  SetRemoteHeadOptions,
  ShownRemote,
  ShowRemoteOptions,
} from "./types.ts";

/** Tells how a remote's branches stand to the local ones, and what `pull` and `push` do with it. */
export async function showRemote(
  repo: Repository,
  options: ShowRemoteOptions,
): Promise<ShownRemote> {
  const { name, query = true } = options;
  const remote = resolveRemote(repo.config, name);
  const listed = query ? await listRefs(repo, options) : undefined;
  const isMirror = repo.config.boolean(`remote.${name}.mirror`) ?? false;
  return {
    name: maskUrl(name),
    urls: remote.urls.map(maskUrl),
    pushUrls: remote.pushUrls.map(maskUrl),
    heads: listed && headBranches(listed),
    branches: listed ? compareBranches(repo, remote, listed) : trackedBranches(repo, remote),
    pulls: pullingBranches(repo, name),
    isMirror,
    pushes: isMirror ? [] : listed ? await comparePushes(repo, remote, listed) : pushRules(remote),
  };
}

/** Deletes the remote-tracking refs whose branch the remote no longer has. */
export async function pruneRemote(
  repo: Repository,
  options: PruneRemoteOptions,
): Promise<FetchResult> {
  const { name, urls, fetch } = resolveRemote(repo.config, options.name);
  const refs = findStale(repo.refs.list(), fetch, await listRefs(repo, options), []);
  refuseBranchesInUse(repo, refs.map(({ localRef }) => localRef));
  if (!options.dryRun) await applyToRefs(repo, refs, "remote");
  return { remote: name, url: maskUrl(urls[0]), ok: refs.every(({ reason }) => !reason), refs };
}

/** Sets or deletes `refs/remotes/<name>/HEAD`, the branch that the remote's name alone stands for. */
export async function setRemoteHead(
  repo: Repository,
  options: SetRemoteHeadOptions,
): Promise<RemoteHead> {
  const prefix = `${REMOTES}${options.name}/`;
  const name = `${prefix}HEAD`;
  const branch = options.branch === undefined ? await askHead(repo, options) : options.branch;
  if (branch !== null && (branch === "HEAD" || !repo.refs.oid(prefix + branch))) {
    throw new GitsnapError("not_found", `not a remote-tracking branch: ${prefix}${branch}`, {
      hint: "Fetch it first. 'gitsnap branch -r' lists those that are here.",
    });
  }
  const current = repo.refs.read(name);
  const to = branch === null ? null : { target: prefix + branch };
  if (to || current) {
    await updateRefs(repo, [{ name, to, noFollow: true, reason: "remote set-head" }]);
  }
  return { branch: branch ?? undefined, previous: current?.target?.replace(prefix, "") };
}

function listRefs(
  repo: Repository,
  { name, username, password }: RemoteName & LoginOptions,
): Promise<Ref[]> {
  return lsRemote(repo, { remote: name, username, password });
}

async function askHead(repo: Repository, options: SetRemoteHeadOptions): Promise<string> {
  const heads = headBranches(await listRefs(repo, options));
  if (heads.length === 1) return heads[0];
  throw new GitsnapError("not_found", "cannot tell which branch the remote's HEAD is on", {
    hint: `Name the branch${heads.length > 1 ? `: one of ${heads.join(", ")}` : ""}.`,
  });
}

/** The branch that HEAD is on or, where the remote does not tell, all at HEAD's commit. */
function headBranches(listed: readonly Ref[]): string[] {
  const head = listed.find(({ name }) => name === "HEAD");
  const names = head?.target
    ? [head.target]
    : listed.filter(({ oid }) => oid === head?.oid).map(({ name }) => name);
  return names.filter((name) => name.startsWith(BRANCHES)).map(withoutBranches);
}

function compareBranches(
  { refs }: Repository,
  { fetch }: Remote,
  listed: readonly Ref[],
): ShownRemote["branches"] {
  const branches: ShownRemote["branches"] = [];
  for (const { name } of listed) {
    const local = fetch.map((refspec) => destinationFor(refspec, name)).find(Boolean);
    if (!local) continue;
    const state = isExcluded(fetch, name) ? "skipped" : refs.oid(local) ? "tracked" : "new";
    branches.push({ name: withoutBranches(name), state });
  }
  for (const { localRef } of findStale(refs.list(), fetch, listed, [])) {
    branches.push({ name: withoutBranches(localRef!), state: "stale" });
  }
  return branches.sort((a, b) => compareText(a.name, b.name));
}

function trackedBranches({ refs }: Repository, { fetch }: Remote): ShownRemote["branches"] {
  return refs.list().filter(({ target }) => !target).flatMap(({ name }) => {
    const source = fetch.map((refspec) => sourceFor(refspec, name)).find(Boolean);
    return source && !isExcluded(fetch, source) ? { name: withoutBranches(source) } : [];
  }).sort((a, b) => compareText(a.name, b.name));
}

function pullingBranches({ config }: Repository, remote: string): ShownRemote["pulls"] {
  return config.subsections("branch").sort(compareText).flatMap((branch) => {
    const upstreams = config.strings(`branch.${branch}.merge`).map(withoutBranches);
    if (config.string(`branch.${branch}.remote`) !== remote || upstreams.length === 0) return [];
    const key = `branch.${branch}.rebase`;
    const rebase = config.choice(key, ["true", "false", "merges", "m", "interactive", "i"]);
    return { branch, upstreams, action: PULL_ACTIONS[rebase?.[0] ?? "f"] };
  });
}

/** By the first letter of `branch.<name>.rebase`. */
const PULL_ACTIONS: Record<string, ShownRemote["pulls"][number]["action"]> = {
  f: "merge",
  t: "rebase",
  m: "rebase-merges",
  i: "rebase-interactive",
};

/** As git does, this takes a remote without push refspecs to get the branches that both sides have. */
async function comparePushes(
  repo: Repository,
  { push }: Remote,
  listed: readonly Ref[],
): Promise<ShownRemote["pushes"]> {
  const theirs = new Map(listed.map(({ name, oid }) => [name, oid]));
  if (theirs.size === 0 && push.length === 0) return [];
  const refspecs = push.length > 0 ? push : [parseRefspec(":", "push")];
  const requests = await Promise.all(refspecs.map((refspec) => resolveSource(repo, refspec)));
  const pushes: ShownRemote["pushes"] = [];
  for (const { name, source, to, force } of matchRefs(repo, requests, theirs, {}).values()) {
    const state = await pushState(repo, theirs.get(name), to);
    pushes.push({
      source: source && withoutBranches(source),
      destination: withoutBranches(name),
      force,
      state,
    });
  }
  return pushes.sort(bySource);
}

async function pushState(
  repo: Repository,
  from: Oid | undefined,
  to: Oid | undefined,
): Promise<ShownRemote["pushes"][number]["state"]> {
  if (!to || !from || from === to) return !to ? "delete" : !from ? "create" : "up-to-date";
  const [old, tip] = repo.objects.has(from) ? await repo.objects.commitsAmong([from, to]) : [];
  return tip && await isAncestor(CommitCache.of(repo), old, tip) ? "fast-forward" : "out-of-date";
}

function pushRules({ push }: Remote): ShownRemote["pushes"] {
  const refspecs = push.length > 0 ? push : [parseRefspec(":", "push")];
  return refspecs.filter(({ isNegative }) => !isNegative).map(({ source, destination, force }) => ({
    source: source || undefined,
    destination: destination ?? (source || undefined),
    force,
  })).sort(bySource);
}

function bySource(a: { source?: string }, b: { source?: string }): number {
  return compareText(a.source ?? "", b.source ?? "");
}

function withoutBranches(name: string): string {
  return name.startsWith(BRANCHES) ? name.slice(BRANCHES.length) : name;
}
