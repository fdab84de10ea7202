import { corrupt } from "../base/error.ts";
import type { Context } from "../system/context.ts";
import { type ObjectStore, PACK_THRESHOLD } from "./object_store.ts";
import type { Objects } from "./objects.ts";
import { copyIntoPack, type PackItem } from "./pack_builder.ts";

/** Copies between two stores on this machine: a few objects as loose files, many as one pack. */
export async function copyObjects(
  context: Context,
  source: Objects,
  target: ObjectStore,
  items: readonly PackItem[],
): Promise<void> {
  if (items.length >= PACK_THRESHOLD) {
    await target.writePack((pack) => copyIntoPack(context, source, items, pack));
    return;
  }
  await source.prefetch(items.map(({ oid }) => oid));
  for (const { oid } of items) {
    if (await target.writeStream(await source.stream(oid)) !== oid) {
      throw corrupt(`object ${oid}`, "its content does not match its id");
    }
  }
}
