/**
 * `fetch` gets objects and refs from a remote. settings.ts reads the options and config, and
 * plan.ts maps the remote's refs to local ones by refspec. transfer.ts downloads the objects and
 * the tags that follow them. Only then does update.ts move and prune refs, and remote_head.ts look
 * after `refs/remotes/<name>/HEAD`. submodules.ts then fetches in submodules.
 *
 * @module
 */
import { type ErrorCode, GitsnapError, isFailure } from "../base/error.ts";
import { parseRefspec } from "../format/refs/refspec.ts";
import { openPackSource } from "../remote/fetch/source.ts";
import type { LoginOptions } from "../remote/transport.ts";
import { displayUrl } from "../remote/url.ts";
import {
  defaultRemoteName,
  type Remote,
  remoteGroup,
  remoteNames,
  resolveRemote,
} from "../store/config/remotes.ts";
import { autoConsolidate } from "../store/pack/consolidate.ts";
import type { Repository } from "../store/repository.ts";
import { ALL_TAGS, FetchPlan } from "./fetch/plan.ts";
import { followRemoteHead } from "./fetch/remote_head.ts";
import { chooseDepth, fetchPreferences } from "./fetch/settings.ts";
import { tagsNotIn, transfer } from "./fetch/transfer.ts";
import {
  applyToRefs,
  classifyUpdates,
  type CurrentBranch,
  findStale,
  refuseBranchesInUse,
} from "./fetch/update.ts";
import { writeFetchHead } from "./shared/fetch/fetch_head.ts";
import { fetchReflogAction } from "./shared/fetch/reflog.ts";
import type { FetchResult } from "./shared/fetch/result.ts";
import { mayHaveSubmodules } from "./shared/submodule/recursion.ts";

export { applyToRefs, findStale, refuseBranchesInUse };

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
  /** With `prune`, also remove the tags that the remote lacks. By default `fetch.pruneTags`. */
  pruneTags?: boolean;
  /** Allow updates that are no fast-forward, and changes to tags. */
  force?: boolean;
  /** False leaves FETCH_HEAD as it is. */
  writeFetchHead?: boolean;
  /** Add to FETCH_HEAD instead of replacing it. */
  append?: boolean;
  /** Download and report, but change no ref, no submodule and not where history is cut off. */
  dryRun?: boolean;
  /**
   * Fetch in all submodules, in none, or in those that lack a commit which the new history records.
   * By default `fetch.recurseSubmodules` or `submodule.recurse`, else `on-demand`.
   */
  recurseSubmodules?: boolean | "on-demand";
}

/** Options of {@linkcode fetch}. */
export interface FetchOptions extends FetchAllOptions, LoginOptions {
  /** A remote's name, a URL or a path. By default the current branch's remote, else `origin`. */
  remote?: string;
  /** Refspecs, or full commit ids. By default the remote's own refspecs. */
  refspecs?: readonly string[];
  /** What the reflog calls this, in place of `fetch <remote>`. */
  reflogAction?: string;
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

/** The order in which refs are reported, and written to FETCH_HEAD. */
const ROLE_ORDER = { "merge": 0, "not-for-merge": 1, "unlisted": 2 };

/** Gets objects and refs from a remote. No ref moves until all that it needs has been verified. */
export async function fetch(repo: Repository, options: FetchOptions = {}): Promise<FetchResult> {
  using held = new DisposableStack();
  // Commits that lack their parents must not stay without the shallow boundary that explains them.
  if (options.dryRun && chooseDepth(repo, options)) {
    repo = (await import("./shared/scratch.ts")).scratchRepository(held, repo);
  }
  return await fetchForPull(repo, options, undefined);
}

/** As `fetch`, but a refspec may name the current branch, whose files then follow it. */
export async function fetchForPull(
  repo: Repository,
  options: FetchOptions,
  current: CurrentBranch | undefined,
): Promise<FetchResult> {
  const { config, objects } = repo;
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
    ...mappings.map(({ destination }) => destination).filter((name) => name !== current?.name),
    ...stale.map(({ localRef }) => localRef),
  ]);

  const newTags = plan.followsTags ? tagsNotIn(local, listed) : [];
  const request = { remote: remote.name, listed, mappings, newTags, deepen };
  const ordered = (await transfer(repo, source, request)).sort((a, b) =>
    ROLE_ORDER[a.role] - ROLE_ORDER[b.role]
  );
  const refs = await classifyUpdates(repo, ordered, local, options.force ?? false);
  const all = [...stale, ...refs];
  const outcome = () => ({
    remote: remote.name,
    url,
    ok: all.every((it) => !it.reason),
    refs: all,
  });
  if (options.dryRun) return outcome();
  const action = options.reflogAction ?? fetchReflogAction(repo, options);
  await applyToRefs(repo, stale, action);
  await applyToRefs(repo, refs, action, current);
  if (options.writeFetchHead !== false) {
    writeFetchHead(repo, url, refs.filter((_, i) => ordered[i].role !== "unlisted"), options);
  }
  if (remote.name && given.length === 0) await followRemoteHead(repo, remote.name, listed);
  await autoConsolidate(repo);
  const result = outcome();
  if (options.recurseSubmodules === false || !mayHaveSubmodules(repo)) return result;
  const { fetchSubmodules } = await import("./fetch/submodules.ts");
  const oldTips = [...local.values()].map(({ oid }) => oid);
  const submodules = await fetchSubmodules(repo, { url, refs, oldTips }, options);
  if (submodules.length === 0) return result;
  return { ...result, ok: result.ok && submodules.every((it) => it.result?.ok), submodules };
}

/** Fetches from every remote but those with `skipFetchAll`. One that fails stops no other. */
export async function fetchAll(
  repo: Repository,
  options: FetchAllOptions & {
    /** Only the remotes of this group in `remotes.<group>`, none of which is skipped. */
    group?: string;
    /** Only these remotes, none of which is skipped. */
    remotes?: readonly string[];
  } = {},
): Promise<(FetchResult | FetchFailure)[]> {
  const { depth, deepen, unshallow, tags, prune, force, recurseSubmodules } = options;
  const results: (FetchResult | FetchFailure)[] = [];
  const { group, dryRun, pruneTags } = options;
  const chosen = group ? remoteGroup(repo.config, group) : options.remotes;
  for (const remote of chosen ?? remoteNames(repo.config)) {
    const skip = repo.config.lastKey(
      `remote.${remote}.skipFetchAll`,
      `remote.${remote}.skipDefaultUpdate`,
    );
    if (!chosen && repo.config.boolean(skip)) continue;
    const append = options.append || results.some((result) => "refs" in result);
    try {
      // The options are spelled out so that no login can slip through to every remote.
      const own = {
        remote,
        append,
        dryRun,
        depth,
        deepen,
        unshallow,
        tags,
        prune,
        pruneTags,
        writeFetchHead: options.writeFetchHead,
        force,
        recurseSubmodules,
      };
      results.push(await fetch(repo, own));
    } catch (error) {
      if (!isFailure(error)) throw error;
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
