import { GitsnapError } from "../../base/error.ts";
import { BRANCHES, refCandidates } from "../../format/refs/name.ts";
import type { Config } from "../../store/config/config.ts";
import { whyBroken } from "../../store/refs/names.ts";
import type { Ref } from "../../store/refs/refs.ts";
import type { Context } from "../../system/context.ts";
import { encodeCommand, isRemoteRefName, RefListing } from "./advertisement.ts";
import type { Connection } from "../transport.ts";

export interface RemoteRefs {
  /** In the server's order. `HEAD` has a `target` if the server tells it. */
  refs: Ref[];
  /** The branch that the server's HEAD names when it has no commit yet, if the server tells. */
  unbornHead?: string;
}

/** The server's refs that start with one of `prefixes`, or all of them, in either protocol. */
export async function listRefs(
  connection: Connection,
  context: Context,
  prefixes?: readonly string[],
): Promise<RemoteRefs> {
  const { advertisement } = connection;
  const all = advertisement.version === 2
    ? await ask(connection, context, prefixes)
    : advertisement;
  // Even in v2, the prefixes are only a hint to the server.
  const wanted = new Set(prefixes ?? [""]);
  const lengths = [...new Set([...wanted].map(({ length }) => length))];
  const refs = all.refs.filter(({ name }) => lengths.some((end) => wanted.has(name.slice(0, end))));
  return { refs, unbornHead: "unbornHead" in all ? all.unbornHead : undefined };
}

/** Each line of the answer is `<id> <name>`, then perhaps `symref-target:…` and `peeled:…`. */
function ask(
  connection: Connection,
  context: Context,
  prefixes: readonly string[] = [],
): Promise<RemoteRefs> {
  const { advertisement } = connection;
  const request = encodeCommand(advertisement, "ls-refs", [
    "peel",
    "symrefs",
    ...advertisement.capabilities.get("ls-refs")?.includes("unborn") ? ["unborn"] : [],
    ...[...new Set(prefixes)].map((prefix) => `ref-prefix ${prefix}`),
  ]);
  return connection.request(request, async (reader) => {
    const listing = new RefListing(advertisement.hash, context);
    let unbornHead: string | undefined;
    for await (const line of reader.lines()) {
      const [oid, name, ...attributes] = listing.split(line);
      const attribute = (label: string) =>
        attributes.find((text) => text.startsWith(label))?.slice(label.length);
      const [target, peeled] = [attribute("symref-target:"), attribute("peeled:")];
      const ref: Ref = { name, oid };
      if (isRemoteRefName(target)) ref.target = target;
      if (peeled !== undefined) ref.peeled = listing.checkOid(peeled);
      if (oid !== "unborn") listing.add(ref);
      else if (name === "HEAD") unbornHead = ref.target;
    }
    return { refs: listing.refs, unbornHead };
  });
}

/** A ref that the remote cannot read is listed with an id of zeros. No copy is whole without it. */
export function refuseBrokenRefs(wanted: readonly Ref[]): void {
  const ref = wanted.find(({ name, oid }) => name !== oid && /^0+$/.test(oid))?.name;
  if (ref === undefined) return;
  throw new GitsnapError("corrupt", `the remote's ref '${ref}' ${whyBroken(ref)}`, {
    hint: "Repair or delete it there, or name the branch that you need and take only that.",
    data: { ref },
  });
}

/** The one of a remote's refs that a perhaps short `name` means. */
export function findRemoteRef(refs: ReadonlyMap<string, Ref>, name: string): Ref | undefined {
  return refCandidates(name).map((candidate) => refs.get(candidate)).find(Boolean);
}

/**
 * The full name of the branch that a remote's HEAD is on, which need not exist yet. Where the remote
 * does not tell, it is guessed from HEAD's commit; `undefined` means that no branch is there.
 */
export function defaultBranchOf(
  { refs, unbornHead }: RemoteRefs,
  config: Config,
): string | undefined {
  const head = refs.find(({ name }) => name === "HEAD");
  const told = head ? head.target : unbornHead;
  if (told?.startsWith(BRANCHES)) return told;
  const usual = BRANCHES + (config.string("init.defaultBranch") ?? "master");
  if (!head) return usual;
  const alike = refs.filter(({ name, oid }) => name.startsWith(BRANCHES) && oid === head.oid)
    .map(({ name }) => name);
  return [usual, `${BRANCHES}master`].find((name) => alike.includes(name)) ?? alike[0];
}
