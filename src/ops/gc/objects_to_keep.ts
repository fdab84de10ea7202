/** Decides which objects `gc` must keep. */
import { Column } from "../../base/column.ts";
import { GitsnapError } from "../../base/error.ts";
import { type LazyList, lazyList } from "../../base/lazy_list.ts";
import type { Link } from "../../format/check/findings.ts";
import type { Oid } from "../../format/hash.ts";
import type { OidSet } from "../../format/oid_set.ts";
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
  reachable: LazyList<Reached>;
  /** The objects reachable only from recent ones, which a running command may be about to use. */
  cruft: LazyList<Reached>;
  /** Holds the objects of both lists, and none of the others that the inventory has a time for. */
  marked: OidSet;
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
  const allowMissing = (error: GitsnapError) => {
    if (error.code !== "missing_object") throw error;
  };
  const allowMissingIfPartial = (error: GitsnapError) => {
    if (!isPartial) throw error;
    allowMissing(error);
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

  const { reached } = reachability;
  const recent: Oid[] = [];
  for (const [oid, time] of inventory.times) {
    if (time > cutoff && !reached.has(oid)) recent.push(oid);
  }
  const kept = Iterator.from(inventory.inKeptPacks).filter((oid) => !reached.has(oid));
  const wanted = [...recent, ...await askForRecentObjects(repo), ...kept];
  await reachability.mark(await asLinks(objects, wanted, reachability), () => {});

  function oursBetween(start: number, end: number): LazyList<Reached> {
    const numbers = new Column<number>();
    for (let number = start; number < end; number++) {
      if (inventory.times.has(reached.at(number))) numbers.push(number);
    }
    return lazyList(numbers.length, (i) => reachability.at(numbers.at(i)));
  }
  return {
    reachable: oursBetween(0, reachableCount),
    cruft: oursBetween(reachableCount, reached.size),
    marked: reached,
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
