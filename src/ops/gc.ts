import { encodePackTimes } from "../format/pack/mtimes.ts";
import type { Reached } from "../history/reach/reachability.ts";
import { joinPacks, packLimit } from "../store/pack/consolidate.ts";
import { lockForGc, tryLockForGc } from "../store/gc_lock.ts";
import { runHook } from "../store/hooks/hooks.ts";
import { addCompanion, companionPath, ownPacks, replaceablePacks } from "../store/pack/files.ts";
import { repack } from "../store/pack/repack.ts";
import type { Repository } from "../store/repository.ts";
import { remove } from "../system/files.ts";
import { expireReflogs, parseExpiry } from "./gc/expiry.ts";
import { Inventory } from "./gc/inventory.ts";
import { findSurvivors } from "./gc/reachable.ts";
import { removeLeftovers, sweep } from "./gc/prune.ts";

/** Options of {@linkcode gc}. */
export interface GcOptions {
  /** Remove unused objects older than this date, `"now"` or `"never"`. By default two weeks. */
  prune?: string;
  /** Search for every delta again, and more widely. Slow, and seldom much smaller. */
  aggressive?: boolean;
  /** Do nothing unless there are more loose objects or packs than `gc.auto` and its kin allow. */
  auto?: boolean;
}

/** What {@linkcode gc} did. */
export interface GcResult {
  /** How many refs moved into `packed-refs`. */
  packedRefs: number;
  /** How many objects in use are in the new pack. */
  packedObjects: number;
  /** How many unused objects were kept, because they are recent. */
  sparedObjects: number;
  /** How many unused objects were removed. */
  prunedObjects: number;
}

const DEFAULT_LOOSE_LIMIT = 6700;

/** Packs refs and objects, and removes old objects that nothing needs. It can be cut off safely. */
export async function gc(repo: Repository, options: GcOptions = {}): Promise<GcResult> {
  const { config, context, objects } = repo;
  const cutoff = options.prune === undefined
    ? parseExpiry(config.string("gc.pruneExpire") ?? "2.weeks.ago", "gc.pruneExpire")
    : parseExpiry(options.prune, "--prune");
  const result = { packedRefs: 0, packedObjects: 0, sparedObjects: 0, prunedObjects: 0 };
  if (options.auto && (!isDue(repo) || await runHook(repo, "pre-auto-gc") !== 0)) return result;
  using lock = options.auto ? tryLockForGc(repo) : lockForGc(repo);
  if (!lock) return result;
  await expireReflogs(repo);

  if (!config.boolean("extensions.preciousObjects")) {
    const inventory = new Inventory(repo);
    const { needed, spared } = await findSurvivors(repo, inventory, cutoff);
    const main = await repack(context, objects, needed, options.aggressive);
    // The same objects may have made up a cruft pack before, which then has the same name.
    if (main) remove(companionPath(main, "mtimes"));
    const cruft = await writeCruftPack(repo, spared, inventory);
    await joinPacks(repo, inventory.promisorPacks);
    const packed = new Set([...needed, ...spared].map(({ oid }) => oid));
    result.prunedObjects = await sweep(repo, inventory, packed, [main, cruft]);
    [result.packedObjects, result.sparedObjects] = [needed.length, spared.length];
    removeLeftovers(repo, cutoff);
  }
  const packsRefs = config.choice("gc.packRefs", ["true", "false", "notbare"]) ?? "true";
  if (packsRefs === "true" || (packsRefs === "notbare" && !repo.isBare)) {
    result.packedRefs = await repo.refs.backend.pack(config, repo.objects);
  }
  return result;
}

/** Ids are spread evenly, so one directory of loose objects tells how many there are. */
function isDue(repo: Repository): boolean {
  const looseLimit = repo.config.integer("gc.auto") ?? DEFAULT_LOOSE_LIMIT;
  if (looseLimit <= 0) return false;
  return repo.objects.loose[0].list("17").length > Math.ceil(looseLimit / 256) ||
    replaceablePacks(repo).length > packLimit(repo);
}

/** Unused objects wait in a pack of their own, with their times, so that they go on ageing. */
async function writeCruftPack(
  { context, objects, hash }: Repository,
  spared: readonly Reached[],
  { times }: Inventory,
): Promise<string | undefined> {
  const path = await repack(context, objects, spared);
  if (!path) return undefined;
  const { index } = ownPacks(objects).find((pack) => pack.path === path)!;
  const inOrder = Array.from(index, ({ oid }) => Math.floor(times.get(oid)!));
  addCompanion(path, "mtimes", encodePackTimes(inOrder, index.packChecksum, hash));
  return path;
}
