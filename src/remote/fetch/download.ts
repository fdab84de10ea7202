/** Brings objects into a repository. None is stored until all that it leads to is known to be there. */
import { GitsnapError } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import type { Links } from "../../format/object/links.ts";
import { CommitCache } from "../../history/walk/commit_cache.ts";
import { findMissingObject, readTips, type Tips } from "../../history/reach/connectivity.ts";
import type { IncomingPack } from "../../store/pack/incoming.ts";
import type { Repository } from "../../store/repository.ts";
import { editShallow, readShallow } from "../../store/shallow.ts";
import { admitPack } from "./admit_pack.ts";
import { Haves } from "./negotiate.ts";
import type { Boundary, PackRequest, PackSource } from "./source.ts";

export interface Download extends Pick<PackRequest, "wants" | "deepen" | "filter" | "includeTags"> {
  /** What the source's refs hold. */
  advertised?: ReadonlySet<Oid>;
  /** The only commits whose history the source may hear of. By default those of all refs. */
  negotiationTips?: readonly Oid[];
  /** The wants of an earlier download, which no ref names yet. */
  verified?: readonly Oid[];
  /** The source promises to send later what it leaves out now. */
  isPromisor?: boolean;
  /** A clone takes over where its source's history is cut off, and keeps even a small pack. */
  isClone?: boolean;
}

/** Afterwards the repository holds each want with all its history, down to the shallow boundary. */
export async function download(
  repo: Repository,
  source: PackSource,
  order: Download,
): Promise<void> {
  const { objects } = repo;
  const { deepen, filter, includeTags, isPromisor, isClone } = order;
  if (order.wants.length === 0) return;
  const [shallow, tips] = [readShallow(repo), await readTips(repo, order.verified ?? [])];
  const graph = new CommitCache(objects, shallow);
  const distinct = [...new Set(order.wants)];
  const wants = deepen ? distinct : await stillWanted(graph, tips, distinct, isPromisor);
  if (wants.length === 0) return;

  const haves = new Haves(
    graph,
    order.negotiationTips ?? [...tips.commits],
    order.advertised ?? new Set(),
  );
  // The base of a thin delta might be among what a partial clone lacks.
  const thin = tips.commits.size > 0 && !objects.fetchMissing;
  const request = { wants, haves, shallow, deepen, filter, includeTags, thin };
  await source.fetchPack(request, async (chunks, offered) => {
    const boundary: Boundary = deepen || isClone ? offered : { shallow: [], unshallow: [] };
    const cut = new Set([...shallow, ...boundary.shallow]).difference(new Set(boundary.unshallow));
    await admitPack(repo, chunks, {
      shallow: cut,
      promisor: isPromisor,
      keepPacked: isClone,
      async verify(pack) {
        const unsent = wants.filter((oid) => !pack.types.has(oid));
        const gap = unsent.find((oid) => !objects.has(oid)) ??
          await findMissingObject(graph, tips, await linksToCheck(graph, pack, unsent, boundary), {
            commitsOnly: isPromisor,
          });
        if (gap) throw incomplete(gap, offered.shallow.length > boundary.shallow.length);
      },
    });
    moveBoundary(repo, boundary);
  });
}

/** Those of `wants` that are not here with all that they lead to. */
async function stillWanted(
  graph: CommitCache,
  tips: Tips,
  wants: readonly Oid[],
  commitsOnly: boolean | undefined,
): Promise<Oid[]> {
  const unnamed = wants.filter((oid) => !tips.objects.has(oid));
  const { here = [], absent = [] } = Object.groupBy(
    unnamed,
    (oid) => graph.objects.has(oid) ? "here" : "absent",
  );
  const links = await addTyped(graph, new Map(), here);
  return await findMissingObject(graph, tips, links, { commitsOnly }) ? unnamed : absent;
}

/** What must be here already for `pack` to complete the history, down to the new boundary. */
async function linksToCheck(
  graph: CommitCache,
  pack: IncomingPack,
  unsent: Oid[],
  { unshallow }: Boundary,
): Promise<Links> {
  const links = pack.outsideLinks();
  for (const oid of unshallow.filter((oid) => graph.grafts.has(oid) && !pack.types.has(oid))) {
    for (const parent of (await graph.objects.readCommit(oid)).parents) {
      if (!pack.types.has(parent)) links.set(parent, "commit");
    }
  }
  return await addTyped(graph, links, unsent);
}

async function addTyped({ objects }: CommitCache, links: Links, oids: Oid[]): Promise<Links> {
  for (const oid of oids) links.set(oid, (await objects.info(oid)).type);
  return links;
}

function moveBoundary(repo: Repository, { shallow, unshallow }: Boundary): void {
  if (shallow.length + unshallow.length === 0) return;
  editShallow(repo, (oids) => {
    for (const oid of shallow) if (repo.objects.has(oid)) oids.add(oid);
    for (const oid of unshallow) oids.delete(oid);
  });
}

function incomplete(oid: Oid, isRemoteShallow: boolean): GitsnapError {
  const message = `the remote did not send all necessary objects: ${oid} is missing`;
  return new GitsnapError("missing_object", message, {
    hint: isRemoteShallow
      ? "The remote is itself shallow. Fetch with --depth to accept a history that is cut off."
      : "Nothing was changed. Try again; if it stays so, the remote is damaged.",
    data: { oid },
  });
}
