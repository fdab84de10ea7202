import { corrupt } from "../../base/error.ts";
import { LARGE_BLOB } from "../../base/limits.ts";
import type { Context } from "../../system/context.ts";
import { type ObjectStore, PACK_THRESHOLD } from "./object_store.ts";
import type { Objects } from "./objects.ts";
import { copyIntoPack, type PackItem } from "../pack/pack_objects.ts";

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
