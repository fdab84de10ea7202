/** Finds the branch to publish to, and what to build on, in a remote's refs as they are now. */
import { GitsnapError } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { BRANCHES, refCandidates, TAGS } from "../../format/refs/name.ts";
import type { PackSource } from "../../remote/fetch/source.ts";
import {
  defaultBranchOf,
  findRemoteRef,
  type RemoteRefs,
} from "../../remote/protocol/list_refs.ts";
import type { Config } from "../../store/config/config.ts";
import { remoteNames } from "../../store/config/remotes.ts";
import type { Repository } from "../../store/repository.ts";
import type { Ref } from "../../store/refs/refs.ts";

export interface Target {
  /** The branch's full name. */
  branch: string;
  /** The branch's commit; absent when the branch is new. */
  tip: Oid | undefined;
  /** The commit to build on: the tip or, for a branch that is new or reset, its start point. */
  base: Oid | undefined;
  /** The requested tag, if the remote already has it. */
  tag: Ref | undefined;
  /** Whether the remote has a tag with the name of the branch. */
  isNamedLikeTag: boolean;
}

/** Looks up the target in the remote's refs. `branch` and `tag` are full ref names. */
export async function findTarget(
  source: PackSource,
  config: Config,
  { branch, tag, from, reset }: { branch?: string; tag?: string; from?: string; reset?: boolean },
): Promise<Target> {
  const prefixes = [branch ?? "HEAD", ...tag ? [tag] : [], ...from ? refCandidates(from) : []];
  const namesake = branch && TAGS + branch.slice(BRANCHES.length);
  if (namesake) prefixes.push(namesake);
  let listing = await source.listRefs(prefixes);
  const head = listing.refs.find(({ name }) => name === "HEAD");
  // Other branches can be many, so they are listed only when the default one must be guessed.
  if (!branch && !head?.target) listing = await source.listRefs([...prefixes, BRANCHES]);
  const refs = new Map(listing.refs.map((ref) => [ref.name, ref]));
  const name = branch ?? defaultBranch(listing, config);
  const tip = (name === head?.target ? head : refs.get(name))?.oid;

  function start(from: string): Oid {
    if (source.hash.isOid(from.toLowerCase())) return from.toLowerCase();
    const ref = findRemoteRef(refs, from);
    if (reset && (ref?.target ?? ref?.name) === name) {
      throw new GitsnapError("invalid_argument", `cannot reset '${from}' onto itself`, {
        hint: "--from names the branch that the pull request is to be merged into.",
      });
    }
    if (ref) return ref.peeled ?? ref.oid;
    throw new GitsnapError("not_found", `couldn't find remote ref ${from}`, {
      hint: "--from takes a branch or tag of the remote, or a full commit id.",
      data: { ref: from },
    });
  }
  return {
    branch: name,
    tip,
    base: from === undefined || (tip && !reset) ? tip : start(from),
    tag: tag === undefined ? undefined : refs.get(tag),
    isNamedLikeTag: namesake !== undefined && refs.has(namesake),
  };
}

/**
 * The warning for a new branch with a name such as `v1.0`, `origin/main` or `refs/pull/1/merge`,
 * which CI variables may hold. `given` is the name as it was written.
 */
export function branchNameWarning(
  given: string,
  { tip, isNamedLikeTag }: Target,
  config: Config,
  repository: Repository | undefined,
): string | undefined {
  if (tip || given.startsWith(BRANCHES)) return undefined;
  const likeness = given.startsWith("refs/")
    ? "another kind of ref"
    : isNamedLikeTag || repository?.refs.oid(TAGS + given)
    ? "a tag"
    : ["origin", ...remoteNames(config)].some((remote) => given.startsWith(`${remote}/`))
    ? "a remote-tracking branch"
    : undefined;
  return likeness && `the new branch '${given}' is named like ${likeness}.\n` +
      `Name the branch as the remote does or, if this is meant, write ${BRANCHES}${given}.`;
}

function defaultBranch(listing: RemoteRefs, config: Config): string {
  const name = defaultBranchOf(listing, config);
  const branches = listing.refs.filter((ref) => ref.name.startsWith(BRANCHES));
  const isAdvertised = listing.unbornHead !== undefined ||
    listing.refs.some((r) => r.name === "HEAD");
  const isLikely = branches.length === 0 || branches.some((ref) => ref.name === name);
  if (name && (isAdvertised || isLikely)) return name;
  throw new GitsnapError("not_found", "the remote does not say which branch is its default", {
    hint: "Name one with --branch.",
  });
}
