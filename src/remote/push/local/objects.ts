/**
 * Copies the objects of a local push, and checks them before the receiver accepts them.
 *
 * @module
 */
import { corrupt } from "../../../base/error.ts";
import { LARGE_BLOB } from "../../../base/limits.ts";
import type { Oid } from "../../../format/hash.ts";
import { checksIncoming } from "../../../store/config/fsck_policy.ts";
import { findMalformed } from "../../../store/objects/check.ts";
import { type ObjectStore, PACK_THRESHOLD } from "../../../store/objects/object_store.ts";
import type { Objects } from "../../../store/objects/objects.ts";
import { ownPacks } from "../../../store/pack/files.ts";
import { copyIntoPack, type PackItem } from "../../../store/pack/pack_objects.ts";
import type { Repository } from "../../../store/repository.ts";
import type { Context } from "../../../system/context.ts";
import { lstat } from "../../../system/files.ts";

/** Copies between two stores on this machine: a few small objects loose, others as one pack. */
export async function copyObjects(
  context: Context,
  source: Objects,
  target: ObjectStore,
  items: readonly PackItem[],
): Promise<void> {
  await source.prefetch(items.map(({ oid }) => oid));
  if (items.length >= PACK_THRESHOLD || await hasLargeObject(source, items)) {
    await target.writePack((pack) => copyIntoPack(context, source, items, pack));
    return;
  }
  for (const { oid } of items) {
    if (await target.writeStream(await source.stream(oid)) !== oid) {
      throw corrupt(`object ${oid}`, "its content does not match its id");
    }
  }
}

/** From pack to pack, a large object need not be inflated and deflated again. */
async function hasLargeObject(source: Objects, items: readonly PackItem[]): Promise<boolean> {
  for (const { oid } of items) if ((await source.info(oid)).size > LARGE_BLOB) return true;
  return false;
}

/** Why `receive.maxInputSize` or `receive.fsckObjects` refuses the objects, if one does. */
export async function checkIncomingObjects(
  target: Repository,
  incoming: ObjectStore,
  oids: readonly Oid[],
): Promise<string | undefined> {
  const { config } = target;
  const limit = config.integer("receive.maxInputSize");
  if (limit && sizeOnDisk(incoming) > limit) return "the objects exceed receive.maxInputSize";
  if (checksIncoming(config, "receive")) {
    return await findMalformed(target, "receive", incoming, oids);
  }
}

function sizeOnDisk(objects: ObjectStore): number {
  const [loose] = objects.loose;
  const paths = [
    ...loose.all().map((oid) => loose.path(oid)),
    ...ownPacks(objects).map((p) => p.path),
  ];
  return paths.reduce((sum, path) => sum + lstat(path)!.size, 0);
}
