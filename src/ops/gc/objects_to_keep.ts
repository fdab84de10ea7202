/** Decides which objects `gc` must keep. */
import { GitsnapError } from "../../base/error.ts";
import type { Link } from "../../format/check/findings.ts";
import type { Oid } from "../../format/hash.ts";
import { Reachability, type Reached } from "../../history/reach/reachability.ts";
import { readGrafts } from "../../history/walk/replacements.ts";
import type { ObjectStore } from "../../store/objects/object_store.ts";
import { missingObject } from "../../store/objects/objects.ts";
import type { Repository } from "../../store/repository.ts";
import { listRoots } from "../../store/roots.ts";
import type { Inventory } from "./inventory.ts";
import { askForRecentObjects } from "./recent_objects_hook.ts";

export interface ObjectsToKeep {
  /** The objects reachable from a ref, a reflog, an index, a graft or a stopped operation. */
  reachable: Reached[];
  /** The objects reachable only from recent ones, which a running command may be about to use. */
  cruft: Reached[];
}

/** Finds the objects to keep. An unreadable one fails it: what that refers to would look unused. */
export async function findObjectsToKeep(
  repo: Repository,
  inventory: Inventory,
  cutoff: number,
): Promise<ObjectsToKeep> {
  const { objects } = repo;
  const { roots, broken: [broken] } = await listRoots(repo);
  if (broken) {
    const hint = "Nothing was removed. Repair or delete it; 'gitsnap fsck' shows all such damage.";
    throw new GitsnapError("corrupt", broken.message, { hint });
  }
  const isPartial = objects.fetchMissing !== undefined || inventory.promisorPacks.length > 0;
  const reachability = new Reachability(repo);
  const allowMissing = (_: Reached, error: GitsnapError) => {
    if (error.code !== "missing_object") throw error;
  };
  const allowMissingIfPartial = (object: Reached, error: GitsnapError) => {
    if (!isPartial) throw error;
    allowMissing(object, error);
  };

  const refs = roots.filter(({ kind }) => kind === "ref").map(({ oid }) => oid);
  const lost = isPartial ? undefined : refs.find((oid) => !objects.has(oid));
  if (lost) throw missingObject(lost);
  await reachability.mark(await asLinks(objects, refs), allowMissingIfPartial);
  const grafted = [...readGrafts(repo).values()].flat();
  // Git drops a reflog's old entries without a word, so their history may have holes.
  await reachability.mark(
    await asLinks(objects, [...roots.map(({ oid }) => oid), ...grafted], reachability),
    allowMissing,
  );
  const reachableCount = reachability.reached.size;

  const recent = [...inventory.times].filter(([, time]) => time > cutoff).map(([oid]) => oid);
  const wanted = [...recent, ...await askForRecentObjects(repo), ...inventory.inKeptPacks];
  const others = await asLinks(objects, wanted, reachability);
  await reachability.mark(others, () => {});
  const all = [...reachability.reached.values()];
  const isOurs = ({ oid }: Reached) => inventory.times.has(oid);
  return {
    reachable: all.slice(0, reachableCount).filter(isOurs),
    cruft: all.slice(reachableCount).filter(isOurs),
  };
}

/** The objects among `oids` that are present and not yet marked, with their types. */
async function asLinks(
  objects: ObjectStore,
  oids: readonly Oid[],
  marked?: Reachability,
): Promise<Link[]> {
  const links: Link[] = [];
  for (const oid of new Set(oids)) {
    if (marked?.reached.has(oid) || !objects.has(oid)) continue;
    links.push({ oid, type: (await objects.info(oid)).type });
  }
  return links;
}
