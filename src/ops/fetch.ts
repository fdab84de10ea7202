import { type ErrorCode, GitsnapError } from "../base/error.ts";
import { TAGS } from "../format/ref_name.ts";
import { parseRefspec } from "../format/refspec.ts";
import { download } from "../remote/download.ts";
import { openPackSource, type PackSource } from "../remote/pack_source.ts";
import type { LoginOptions } from "../remote/transport.ts";
import { displayUrl } from "../remote/url.ts";
import { autoConsolidate } from "../store/consolidate.ts";
import { promisorRemotes } from "../store/partial_clone.ts";
import type { Ref } from "../store/refs.ts";
import { defaultRemoteName, type Remote, remoteNames, resolveRemote } from "../store/remotes.ts";
import type { Repository } from "../store/repository.ts";
import { writeFetchHead } from "./fetch/fetch_head.ts";
import { ALL_TAGS, FetchPlan, type Mapping } from "./fetch/plan.ts";
import type { FetchResult } from "./fetch/result.ts";
import { chooseDepth, fetchPreferences, usableFilter } from "./fetch/settings.ts";
import { applyToRefs, findStale, judge, refuseBranchesInUse } from "./fetch/update.ts";

export type { FetchedRef, FetchResult } from "./fetch/result.ts";

/** Options of {@linkcode fetchAll}. */
export interface FetchAllOptions {
  /** Cut history off this many commits from each fetched tip. */
  depth?: number;
  /** Add this many commits below where a shallow history is cut off now. */
  deepen?: number;
  /** Make a shallow history complete. */
  unshallow?: boolean;
  /** True for all tags, false for none. By default, those that point into what is here. */
  tags?: boolean;
  /** Remove remote-tracking refs that the remote no longer has. By default `fetch.prune`. */
  prune?: boolean;
  /** Allow updates that are no fast-forward, and changes to tags. */
  force?: boolean;
  /** Add to FETCH_HEAD instead of replacing it. */
  append?: boolean;
}

/** Options of {@linkcode fetch}. */
export interface FetchOptions extends FetchAllOptions, LoginOptions {
  /** A remote's name, a URL or a path. By default the current branch's remote, else `origin`. */
  remote?: string;
  /** Refspecs, or full commit ids. By default the remote's own refspecs. */
  refspecs?: readonly string[];
}

/** A remote from which {@linkcode fetchAll} could not fetch. */
export interface FetchFailure {
  /** The remote's name. */
  remote: string;
  /** Always false. */
  ok: false;
  /** What went wrong. */
  error: { code: ErrorCode; message: string; hint?: string };
}

/** Gets objects and refs from a remote. No ref moves until all that it needs has been verified. */
export async function fetch(repo: Repository, options: FetchOptions = {}): Promise<FetchResult> {
  const { config, context, objects } = repo;
  const remote = chooseRemote(repo, options.remote);
  const { tags, prune, pruneTags } = fetchPreferences(config, remote, options);
  const given = (options.refspecs ?? []).map((text) => parseRefspec(text, "fetch"));
  const plan = new FetchPlan(repo, remote, given, pruneTags || tags);
  const deepen = chooseDepth(repo, options);
  const url = displayUrl(remote.urls[0]);

  await using source = await openPackSource(repo, remote.urls[0], {
    username: options.username,
    password: options.password,
    remote: remote.name,
    spoolDirectory: objects.directory,
  });
  const { refs: listed } = await source.listRefs(plan.prefixes);
  const local = new Map(repo.refs.list().map((ref) => [ref.name, ref]));
  const mappings = plan.map(listed);
  const prunable = pruneTags ? [...plan.refspecs, ALL_TAGS] : plan.refspecs;
  const stale = prune ? findStale(local.values(), prunable, listed, mappings) : [];
  refuseBranchesInUse(repo, [
    ...mappings.map(({ destination }) => destination),
    ...stale.map(({ localRef }) => localRef),
  ]);
  if (mappings.length > 0) refuseOtherHash(repo, source);

  const isPromisor = remote.name !== undefined && promisorRemotes(config).includes(remote.name);
  const filter = isPromisor ? config.string(`remote.${remote.name}.partialCloneFilter`) : undefined;
  const terms = {
    advertised: new Set(listed.map(({ oid, peeled }) => peeled ?? oid)),
    filter: usableFilter(context, source, filter),
    isPromisor,
  };
  const followers = () => plan.followsTags ? followingTags(repo, listed, local, mappings) : [];
  const wants = (mappings: Mapping[]) => mappings.map(({ source }) => source.oid);
  for (const tag of followers()) mappings.push(tag);
  const includeTags = plan.followsTags;
  await download(repo, source, { ...terms, wants: wants(mappings), deepen, includeTags });
  // Only now is it known which other tags point into the new history.
  const lateTags = followers();
  await download(repo, source, { ...terms, wants: wants(lateTags), verified: wants(mappings) });

  const ordered = mappings.concat(lateTags).sort((a, b) => ROLES[a.role] - ROLES[b.role]);
  const refs = await judge(repo, ordered, local, options.force ?? false);
  const words = [options.remote ?? [], options.refspecs ?? []].flat();
  const action = context.env.GIT_REFLOG_ACTION ??
    ["fetch", ...words.map((word, i) => i === 0 ? displayUrl(word) : word)].join(" ");
  await applyToRefs(repo, stale, action);
  await applyToRefs(repo, refs, action);
  writeFetchHead(repo, url, refs.filter((_, i) => ordered[i].role !== "unlisted"), options);
  await autoConsolidate(repo);
  const all = [...stale, ...refs];
  return { remote: remote.name, url, ok: all.every(({ reason }) => !reason), refs: all };
}

const ROLES = { "merge": 0, "not-for-merge": 1, "unlisted": 2 };

/** Fetches from every remote but those with `skipFetchAll`. One that fails stops no other. */
export async function fetchAll(
  repo: Repository,
  options: FetchAllOptions = {},
): Promise<(FetchResult | FetchFailure)[]> {
  const { depth, deepen, unshallow, tags, prune, force } = options;
  const results: (FetchResult | FetchFailure)[] = [];
  for (const remote of remoteNames(repo.config)) {
    const skips = (key: string) => repo.config.boolean(`remote.${remote}.${key}`);
    if (skips("skipFetchAll") ?? skips("skipDefaultUpdate")) continue;
    const append = options.append || results.some((result) => "refs" in result);
    try {
      // The options are spelled out so that no login can slip through to every remote.
      const own = { remote, append, depth, deepen, unshallow, tags, prune, force };
      results.push(await fetch(repo, own));
    } catch (error) {
      if (!(error instanceof GitsnapError) || error.code === "aborted") throw error;
      const { code, message, hint } = error;
      results.push({ remote, ok: false, error: { code, message, hint } });
    }
  }
  return results;
}

function chooseRemote({ config, refs }: Repository, given: string | undefined): Remote {
  const name = given ?? defaultRemoteName(config, refs.head().branch, "fetch");
  const remote = resolveRemote(config, name);
  if (given !== undefined || name !== "origin" || remote.name) return remote;
  throw new GitsnapError("remote_not_found", "there is no remote to fetch from", {
    hint: "Name one, or add one with 'gitsnap remote add origin <url>'.",
  });
}

function refuseOtherHash({ hash }: Repository, source: PackSource): void {
  if (source.hash === hash) return;
  const message = `the remote uses ${source.hash.name} and this repository ${hash.name}`;
  throw new GitsnapError("unsupported", message, { hint: "Make a fresh clone of the remote." });
}

/** The remote's tags that are new here, and point at something that is here or on its way. */
function followingTags(
  { objects }: Repository,
  listed: readonly Ref[],
  local: ReadonlyMap<string, Ref>,
  mappings: readonly Mapping[],
): Mapping[] {
  const taken = new Set(mappings.map(({ destination }) => destination));
  const coming = new Set(mappings.map(({ source }) => source.oid));
  return listed
    .filter(({ name }) => name.startsWith(TAGS) && !local.has(name) && !taken.has(name))
    .filter(({ oid, peeled = oid }) => coming.has(oid) || coming.has(peeled) || objects.has(peeled))
    .map((source) => ({ source, destination: source.name, force: false, role: "not-for-merge" }));
}
