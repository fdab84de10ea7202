/** Finds the branch to publish to, and what to build on, in a remote's refs as they are now. */
import { GitsnapError } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { BRANCHES, refCandidates } from "../../format/refs/name.ts";
import type { PackSource } from "../../remote/fetch/source.ts";
import {
  defaultBranchOf,
  findRemoteRef,
  type RemoteRefs,
} from "../../remote/protocol/list_refs.ts";
import type { Config } from "../../store/config/config.ts";
import type { Ref } from "../../store/refs/refs.ts";

export interface Target {
  /** The branch's full name. */
  branch: string;
  /** The branch's commit; absent when the branch is new. */
  tip: Oid | undefined;
  /** The commit to build on: the tip or, for a new branch, its start point. */
  base: Oid | undefined;
  /** The requested tag, if the remote already has it. */
  tag: Ref | undefined;
}

/** Looks up the target in the remote's refs. `branch` and `tag` are full ref names. */
export async function findTarget(
  source: PackSource,
  config: Config,
  { branch, tag, from }: { branch?: string; tag?: string; from?: string },
): Promise<Target> {
  const prefixes = [branch ?? "HEAD", ...tag ? [tag] : [], ...from ? refCandidates(from) : []];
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
    if (ref) return ref.peeled ?? ref.oid;
    throw new GitsnapError("not_found", `couldn't find remote ref ${from}`, {
      hint: "--from takes a branch or tag of the remote, or a full commit id.",
      data: { ref: from },
    });
  }
  const base = tip ?? (from === undefined ? undefined : start(from));
  return { branch: name, tip, base, tag: tag === undefined ? undefined : refs.get(tag) };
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
