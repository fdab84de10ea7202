/**
 * Brings objects into a repository. None is stored until all that it leads to is known to be there.
 *
 * The pack comes from a `PackSource` (`types.ts`): a server (`server.ts`, which speaks through
 * `fetch_pack.ts`) or a repository on this machine (`local.ts`). `negotiate.ts` chooses the `have`
 * lines, and `store_pack.ts` checks and stores the pack. `promisor.ts` fetches what a partial clone
 * lacks; `remote_trees.ts` and `remote_ancestry.ts` read a remote without storing anything.
 *
 * @module
 */
import { GitsnapError } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import type { Links } from "../../format/object/links.ts";
import { findMissingObject, readTips, type Tips } from "../../history/reach/connectivity.ts";
import { CommitCache } from "../../history/walk/commit_cache.ts";
import type { IncomingPack } from "../../store/pack/incoming.ts";
import type { Repository } from "../../store/repository.ts";
import { editShallow, readShallow } from "../../store/shallow.ts";
import { Haves } from "./negotiate.ts";
import { storeFetchedPack } from "./store_pack.ts";
import type { PackRequest, PackSource, ShallowUpdate } from "./types.ts";

export interface DownloadOptions
  extends Pick<PackRequest, "wants" | "deepen" | "filter" | "includeTags"> {
  /** What the source's refs hold. */
  advertised?: ReadonlySet<Oid>;
  /** The only commits whose history the source may hear of. By default those of all refs. */
  negotiationTips?: readonly Oid[];
  /** The wants of an earlier download, which no ref names yet. */
  verified?: readonly Oid[];
  /** The source promises to send later what it leaves out now. */
  isPromisor?: boolean;
  /** A clone takes over its source's shallow commits, and keeps even a small pack as a pack. */
  isClone?: boolean;
}

/** Afterwards the repository holds each want with all its history, down to the shallow boundary. */
export async function download(
  repo: Repository,
  source: PackSource,
  options: DownloadOptions,
): Promise<void> {
  const { objects } = repo;
  const { deepen, filter, includeTags, isPromisor, isClone } = options;
  if (options.wants.length === 0) return;
  const [shallow, tips] = [readShallow(repo), await readTips(repo, options.verified ?? [])];
  const commitCache = new CommitCache(objects, shallow);
  const distinct = [...new Set(options.wants)];
  const wants = deepen ? distinct : await stillWanted(commitCache, tips, distinct, isPromisor);
  if (wants.length === 0) return;

  const haves = new Haves(
    commitCache,
    options.negotiationTips ?? [...tips.commits],
    options.advertised ?? new Set(),
  );
  // The base of a thin delta might be among what a partial clone lacks. A clone asks too,
  // though it offers no base, since dulwich serves nobody who does not.
  const thin = !objects.fetchMissing;
  const request = { wants, haves, shallow, deepen, filter, includeTags, thin };
  await source.fetchPack(request, async (chunks, offered) => {
    const boundary: ShallowUpdate = deepen || isClone ? offered : { shallow: [], unshallow: [] };
    const newShallow = new Set([...shallow, ...boundary.shallow]).difference(
      new Set(boundary.unshallow),
    );
    await storeFetchedPack(repo, chunks, {
      shallow: newShallow,
      promisor: isPromisor,
      keepPacked: isClone,
      async verify(pack) {
        const unsent = wants.filter((oid) => !pack.types.has(oid));
        const missing = unsent.find((oid) => !objects.has(oid)) ??
          await findMissingObject(
            commitCache,
            tips,
            await linksToCheck(commitCache, pack, unsent, boundary),
            {
              commitsOnly: isPromisor,
            },
          );
        if (missing) throw incomplete(missing, offered.shallow.length > boundary.shallow.length);
      },
    });
    applyShallowUpdate(repo, boundary);
  });
}

/** Those of `wants` that are not here with all that they lead to. */
async function stillWanted(
  commitCache: CommitCache,
  tips: Tips,
  wants: readonly Oid[],
  commitsOnly: boolean | undefined,
): Promise<Oid[]> {
  const unnamed = wants.filter((oid) => !tips.objects.has(oid));
  const { here = [], absent = [] } = Object.groupBy(
    unnamed,
    (oid) => commitCache.objects.has(oid) ? "here" : "absent",
  );
  const links = await addTyped(commitCache, new Map(), here);
  return await findMissingObject(commitCache, tips, links, { commitsOnly }) ? unnamed : absent;
}

/** What must be here already for `pack` to complete the history, down to the new boundary. */
async function linksToCheck(
  commitCache: CommitCache,
  pack: IncomingPack,
  unsent: Oid[],
  { unshallow }: ShallowUpdate,
): Promise<Links> {
  const links = pack.outsideLinks();
  for (
    const oid of unshallow.filter((oid) => commitCache.grafts.has(oid) && !pack.types.has(oid))
  ) {
    for (const parent of (await commitCache.objects.readCommit(oid)).parents) {
      if (!pack.types.has(parent)) links.set(parent, "commit");
    }
  }
  return await addTyped(commitCache, links, unsent);
}

async function addTyped({ objects }: CommitCache, links: Links, oids: Oid[]): Promise<Links> {
  for (const oid of oids) links.set(oid, (await objects.info(oid)).type);
  return links;
}

function applyShallowUpdate(repo: Repository, { shallow, unshallow }: ShallowUpdate): void {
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
