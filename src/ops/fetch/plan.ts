/** Works out, from refspecs and config, which of a remote's refs a fetch takes and where they go. */
import { GitsnapError } from "../../base/error.ts";
import { BRANCHES, isFullRefName, refCandidates, TAGS } from "../../format/refs/name.ts";
import {
  destinationFor,
  isExcluded,
  parseRefspec,
  type Refspec,
} from "../../format/refs/refspec.ts";
import { findRemoteRef, refuseBrokenRefs } from "../../remote/protocol/list_refs.ts";
import type { Ref } from "../../store/refs/refs.ts";
import type { Remote } from "../../store/config/remotes.ts";
import type { Repository } from "../../store/repository.ts";

export const ALL_TAGS: Refspec = parseRefspec(`${TAGS}*:${TAGS}*`, "fetch");

/** A remote ref to fetch, and where it is stored. For a fetch by id, the ref's name is that id. */
export interface RefMapping {
  source: Ref;
  /** The full name of the local ref. Without one, only FETCH_HEAD records it. */
  destination: string | undefined;
  force: boolean;
  /** How FETCH_HEAD lists the ref. */
  role: "merge" | "not-for-merge" | "unlisted";
}

export class FetchPlan {
  /** The refspecs in force: those given, or else the remote's own. */
  readonly refspecs: readonly Refspec[];
  readonly #repo: Repository;
  readonly #remote: Remote;
  readonly #isExplicit: boolean;
  readonly #tags: boolean | undefined;
  /** The current branch's upstreams, if they are on this remote. */
  readonly #upstreams: string[] = [];
  readonly #hasUpstream: boolean;

  /** `tags` is true for all, false for none, and otherwise they follow what is fetched. */
  constructor(repo: Repository, remote: Remote, given: readonly Refspec[], tags?: boolean) {
    this.#repo = repo;
    this.#remote = remote;
    this.#isExplicit = given.length > 0;
    this.#tags = tags;
    this.refspecs = this.#isExplicit ? given : remote.fetch;
    const section = `branch.${repo.refs.head().branch?.slice(BRANCHES.length) ?? ""}`;
    const upstreams = repo.config.strings(`${section}.merge`);
    const upstreamRemote = repo.config.string(`${section}.remote`);
    this.#hasUpstream = upstreams.length > 0 && upstreamRemote !== undefined;
    if (!this.#isExplicit && upstreamRemote === (remote.name ?? remote.urls[0])) {
      this.#upstreams = upstreams;
    }
  }

  /** Whether tags are followed, which needs a refspec that stores a ref and not only FETCH_HEAD. */
  get followsTags(): boolean {
    return this.#tags === undefined && this.refspecs.some(({ destination }) => destination);
  }

  /** The ref prefixes to ask the remote for. */
  get prefixes(): string[] {
    const taken = this.refspecs.filter(({ source, isNegative }) =>
      !isNegative && !this.#isId(source)
    );
    return [
      ...taken.flatMap(({ source, isPattern }) =>
        isPattern ? source.split("*")[0] : refCandidates(source)
      ),
      ...this.#upstreams.flatMap(refCandidates),
      ...this.#tags || this.followsTags ? [TAGS] : [],
      "HEAD",
    ];
  }

  map(listed: readonly Ref[]): RefMapping[] {
    const refs = new Map(listed.map((ref) => [ref.name, ref]));
    let mappings = this.#isExplicit ? this.#mapGiven(refs) : this.#mapConfigured(refs);
    if (this.#tags) mappings = mappings.concat(this.#expand(ALL_TAGS, refs, "not-for-merge"));
    mappings = mappings.filter(({ source }) => !isExcluded(this.refspecs, source.name));
    refuseBrokenRefs(mappings.map(({ source }) => source));
    return withoutDuplicates(mappings);
  }

  /**
   * Maps the refspecs that were given. A ref fetched by name also updates its remote-tracking ref.
   */
  #mapGiven(refs: ReadonlyMap<string, Ref>): RefMapping[] {
    const given = this.refspecs.flatMap((refspec) => this.#expand(refspec, refs, "merge"));
    const { fetch } = this.#remote;
    const opportunistic = fetch.flatMap((refspec) =>
      given.flatMap(({ source }): RefMapping[] => {
        const destination = destinationFor(refspec, source.name);
        if (!destination?.startsWith("refs/") || isExcluded(fetch, source.name)) return [];
        return [{ source, destination, force: refspec.force, role: "unlisted" }];
      })
    );
    return [...given, ...opportunistic];
  }

  #mapConfigured(refs: ReadonlyMap<string, Ref>): RefMapping[] {
    if (this.refspecs.length === 0 && this.#upstreams.length === 0) {
      return this.#expand(parseRefspec("HEAD", "fetch"), refs, "merge");
    }
    const mappings = this.refspecs.flatMap((refspec, position) => {
      const isDefaultMerge = position === 0 && !refspec.isPattern && !this.#hasUpstream;
      return this.#expand(refspec, refs, isDefaultMerge ? "merge" : "not-for-merge");
    });
    for (const upstream of this.#upstreams) {
      const source = findRemoteRef(refs, upstream);
      const mapping = mappings.find((mapping) => mapping.source === source);
      if (mapping) mapping.role = "merge";
      else if (source) {
        mappings.push({ source, destination: undefined, force: false, role: "merge" });
      }
    }
    return mappings;
  }

  #expand(
    refspec: Refspec,
    refs: ReadonlyMap<string, Ref>,
    role: RefMapping["role"],
  ): RefMapping[] {
    const { source: name, destination, force, isPattern, isNegative } = refspec;
    if (isNegative) return [];
    if (isPattern) {
      return [...refs.values()].flatMap((source) => {
        const destination = destinationFor(refspec, source.name);
        if (destination === undefined) return [];
        if (destination.startsWith("refs/") && isFullRefName(destination)) {
          return [{ source, destination, force, role }];
        }
        this.#repo.context.notice(
          "warning",
          `ignoring '${destination}', which is no full ref name`,
        );
        return [];
      });
    }
    const source = this.#isId(name) ? { name, oid: name.toLowerCase() } : findRemoteRef(refs, name);
    if (source) return [{ source, destination: destination && fullName(destination), force, role }];
    throw new GitsnapError("not_found", `couldn't find remote ref ${name}`, {
      hint: "'gitsnap ls-remote' lists what is there. A commit id must be given in full.",
      data: { ref: name },
    });
  }

  #isId(text: string): boolean {
    return this.#repo.hash.isOid(text.toLowerCase());
  }
}

function fullName(destination: string): string {
  if (destination.startsWith("refs/")) return destination;
  return (/^(heads|tags|remotes)\//.test(destination) ? "refs/" : BRANCHES) + destination;
}

function withoutDuplicates(mappings: readonly RefMapping[]): RefMapping[] {
  const sources = new Map<string, string>();
  return mappings.filter(({ source: { name }, destination, role }) => {
    if (destination === undefined) return true;
    const earlier = sources.get(destination);
    if (earlier === undefined) sources.set(destination, name);
    else if (earlier !== name && role !== "unlisted") {
      const message = `cannot fetch both ${earlier} and ${name} to ${destination}`;
      throw new GitsnapError("invalid_argument", message, { hint: "Give each its own name." });
    }
    return earlier === undefined;
  });
}
