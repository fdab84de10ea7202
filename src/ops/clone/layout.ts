/** Decides which of a remote's refs a clone takes, what they are called, and where HEAD goes. */
import { GitsnapError } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { BRANCHES, REMOTES, TAGS } from "../../format/refs/name.ts";
import {
  defaultBranchOf,
  refuseBrokenRefs,
  type RemoteRefs,
} from "../../remote/protocol/list_refs.ts";
import type { Config } from "../../store/config/config.ts";
import type { Ref } from "../../store/refs/refs.ts";

export interface CloneSettings {
  remote: string;
  branch?: string;
  bare?: boolean;
  mirror?: boolean;
  singleBranch: boolean;
  tags: boolean;
}

export interface ClonePlan {
  /** The full name of the branch that HEAD is on; absent when it is detached. */
  branch: string | undefined;
  /** The remote's ref that HEAD starts at; absent when that has no commit yet. */
  start: Ref | undefined;
  /** The refs to fetch, under their local names. */
  refs: Ref[];
  /** Tags that are taken only if they point into what is fetched. */
  followedTags: Ref[];
  wants: Oid[];
  /** The refspec for later fetches. */
  refspec: string | undefined;
  /** Where `refs/remotes/<remote>/HEAD` points. */
  remoteHead: string | undefined;
}

export function planClone(listing: RemoteRefs, config: Config, settings: CloneSettings): ClonePlan {
  const { remote, bare, mirror, singleBranch } = settings;
  const named = (name: string | undefined) => listing.refs.find((ref) => ref.name === name);
  const below = (prefix: string) => listing.refs.filter(({ name }) => name.startsWith(prefix));
  const localName = (name: string) =>
    bare || !name.startsWith(BRANCHES)
      ? name
      : `${REMOTES}${remote}/${name.slice(BRANCHES.length)}`;

  const defaultBranch = defaultBranchOf(listing, config);
  const start = settings.branch === undefined
    ? named(defaultBranch ?? "HEAD")
    : named(BRANCHES + settings.branch) ?? named(TAGS + settings.branch) ?? noSuchBranch(settings);
  const name = start?.name ?? defaultBranch!;
  const tags = settings.tags ? below(TAGS) : [];
  const all = mirror ? below("refs/") : [...below(BRANCHES), ...tags];
  const taken = new Set(singleBranch ? [] : all);
  if (start && name !== "HEAD") taken.add(start);
  refuseBrokenRefs([...taken]);

  const fetched = singleBranch ? name : `${BRANCHES}*`;
  const usualRefspec = bare || fetched === "HEAD" ? undefined : `+${fetched}:${localName(fetched)}`;
  return {
    branch: name.startsWith(BRANCHES) ? name : undefined,
    start,
    refs: [...taken].map((ref) => ({ ...ref, name: localName(ref.name) })),
    followedTags: tags.filter((tag) => !taken.has(tag)),
    wants: [...taken, ...start ? [start] : []].map(({ oid }) => oid),
    refspec: mirror ? "+refs/*:refs/*" : usualRefspec,
    remoteHead: !bare && named("HEAD") && taken.has(named(defaultBranch)!)
      ? localName(defaultBranch!)
      : undefined,
  };
}

function noSuchBranch({ branch, remote }: CloneSettings): never {
  throw new GitsnapError("not_found", `remote branch ${branch} not found in upstream ${remote}`, {
    hint: "'gitsnap ls-remote <url>' lists its branches and tags.",
    data: { ref: branch },
  });
}
