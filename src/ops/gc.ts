/**
 * `gc` repacks a repository and prunes it. expiry.ts expires reflogs, and inventory.ts lists the
 * objects that are there at the start. objects_to_keep.ts decides which to keep, with the help of
 * `gc.recentObjectsHook` (recent_objects_hook.ts). This file writes the reachable ones into one
 * pack and the recent unreachable ones into a cruft pack. Only then does prune.ts remove anything.
 *
 * @module
 */
import type { LazyList } from "../base/lazy_list.ts";
import { encodePackTimes } from "../format/pack/mtimes.ts";
import type { Reached } from "../history/reach/reachability.ts";
import { joinPacks, packLimit } from "../store/pack/consolidate.ts";
import { lockForGc, tryLockForGc } from "../store/gc_lock.ts";
import { runHook } from "../store/hooks/hooks.ts";
import { addCompanion, companionPath, ownPacks, replaceablePacks } from "../store/pack/files.ts";
import { repack } from "../store/pack/repack.ts";
import type { Repository } from "../store/repository.ts";
import { remove } from "../system/files.ts";
import { expireReflogs } from "./gc/expiry.ts";
import { parseExpiry } from "./shared/expiry.ts";
import { Inventory } from "./gc/inventory.ts";
import { findObjectsToKeep } from "./gc/objects_to_keep.ts";
import { pruneObjects, removeTemporaryFiles } from "./gc/prune.ts";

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

/** Packs refs and objects, and prunes old unreachable objects. It is safe to interrupt. */
export async function gc(repo: Repository, options: GcOptions = {}): Promise<GcResult> {
  const { config, context, objects } = repo;
  const cutoff = options.prune === undefined
    ? parseExpiry(config.string("gc.pruneExpire") ?? "2.weeks.ago", "gc.pruneExpire")
    : parseExpiry(options.prune, "--prune");
  const result = { packedRefs: 0, packedObjects: 0, sparedObjects: 0, prunedObjects: 0 };
  if (options.auto && (!needsAutoGc(repo) || await runHook(repo, "pre-auto-gc") !== 0)) {
    return result;
  }
  using lock = options.auto ? tryLockForGc(repo) : lockForGc(repo);
  if (!lock) return result;
  await expireReflogs(repo);

  if (!config.boolean("extensions.preciousObjects")) {
    const inventory = new Inventory(repo);
    const { reachable, cruft, marked } = await findObjectsToKeep(repo, inventory, cutoff);
    const mainPack = await repack(context, objects, reachable, options.aggressive);
    // The same objects may have made up a cruft pack before, which then has the same name.
    if (mainPack) remove(companionPath(mainPack, "mtimes"));
    const cruftPack = await writeCruftPack(repo, cruft, inventory);
    await joinPacks(repo, inventory.promisorPacks);
    result.prunedObjects = await pruneObjects(repo, inventory, marked, [mainPack, cruftPack]);
    [result.packedObjects, result.sparedObjects] = [reachable.length, cruft.length];
    removeTemporaryFiles(repo, cutoff);
  }
  const packsRefs = config.choice("gc.packRefs", ["true", "false", "notbare"]) ?? "true";
  if (packsRefs === "true" || (packsRefs === "notbare" && !repo.isBare)) {
    result.packedRefs = await repo.refs.backend.pack(config, repo.objects);
  }
  return result;
}

/** Whether `--auto` has work. Ids are spread evenly, so one directory tells the loose count. */
function needsAutoGc(repo: Repository): boolean {
  const looseLimit = repo.config.integer("gc.auto") ?? DEFAULT_LOOSE_LIMIT;
  if (looseLimit <= 0) return false;
  return repo.objects.loose[0].list("17").length > Math.ceil(looseLimit / 256) ||
    replaceablePacks(repo).length > packLimit(repo);
}

/** Writes the cruft pack: unreachable objects with their times, so that they go on ageing. */
async function writeCruftPack(
  { context, objects, hash }: Repository,
  cruft: LazyList<Reached>,
  { times }: Inventory,
): Promise<string | undefined> {
  const path = await repack(context, objects, cruft);
  if (!path) return undefined;
  const { index } = ownPacks(objects).find((pack) => pack.path === path)!;
  const inOrder = Array.from(index, ({ oid }) => Math.floor(times.get(oid)!));
  addCompanion(path, "mtimes", encodePackTimes(inOrder, index.packChecksum, hash));
  return path;
}
