/**
 * Every bulk add and fetch leaves a pack, and every lookup has to ask each of them. So when there
 * are many, the small ones are joined. Entries are copied as they are and nothing is dropped, so
 * this needs no walk and is safe beside any work but other repacking.
 *
 * @module
 */
import { hasCode } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { tryLockForGc } from "../gc_lock.ts";
import type { Pack } from "./reader.ts";
import { copyIntoPack } from "./pack_objects.ts";
import { addCompanion, hasCompanion, removePacks, replaceablePacks } from "./files.ts";
import type { Repository } from "../repository.ts";

const DEFAULT_PACK_LIMIT = 50;

/** How many packs `gc.autoPackLimit` allows before the small ones are joined. */
export function packLimit({ config }: Repository): number {
  const limit = config.integer("gc.autoPackLimit") ?? DEFAULT_PACK_LIMIT;
  return limit > 0 ? limit : Infinity;
}

/** Joins packs when there are more than `gc.autoPackLimit`. A failure is only a warning. */
export async function autoConsolidate(repo: Repository): Promise<void> {
  const { config, objects, context } = repo;
  const joinable = () => replaceablePacks(repo).filter(({ isCruft }) => !isCruft);
  try {
    const limit = packLimit(repo);
    if (objects.packs.length <= limit) return;
    if ((config.integer("gc.auto") ?? 1) <= 0 || config.boolean("maintenance.auto") === false) {
      return;
    }
    if (joinable().length <= limit) return;
    using lock = tryLockForGc(repo);
    if (!lock) return;
    objects.rescan();
    const kinds = Map.groupBy(joinable(), (pack) => hasCompanion(pack.path, "promisor"));
    for (const sameKind of kinds.values()) await joinPacks(repo, smallPacks(sameKind));
  } catch (error) {
    await context.checkpoint();
    if (hasCode(error, "internal")) throw error;
    context.notice("warning", `could not join the packs: ${(error as Error).message}`);
  }
}

/**
 * Leaves alone each pack that is larger than all the smaller ones together. An object then moves
 * only into a pack of at least twice the size, and so only a few times ever.
 */
function smallPacks(packs: readonly Pack[]): Pack[] {
  const small = packs.toSorted((a, b) => a.size - b.size);
  let total = small.reduce((sum, { size }) => sum + size, 0);
  while (small.length > 0 && 2 * small.at(-1)!.size > total) total -= small.pop()!.size;
  return small;
}

/** Replaces `packs`, which are all from a promisor or all not, with one that holds the same. */
export async function joinPacks(repo: Repository, packs: readonly Pack[]): Promise<void> {
  if (packs.length < 2) return;
  const { objects, context } = repo;
  const oids = new Set<Oid>();
  for (const { index } of packs) for (const { oid } of index) oids.add(oid);
  const items = Array.from(oids, (oid) => ({ oid }));
  const joined = await objects.writePack((pack) => copyIntoPack(context, objects, items, pack));
  if (joined && hasCompanion(packs[0].path, "promisor")) addCompanion(joined, "promisor");
  removePacks(objects, packs.filter(({ path }) => path !== joined));
}
