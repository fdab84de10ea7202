import type { Oid } from "../../format/hash.ts";
import { isDamagedPointer, MAX_POINTER_SIZE, parsePointer } from "../../format/lfs/pointer.ts";
import type { Objects } from "../objects/objects.ts";
import type { LfsObject } from "./store.ts";

/** The LFS objects that `blobs` point to. A blob that is no pointer is passed over. */
export async function findPointers(
  objects: Objects,
  blobs: readonly { path: string; oid: Oid }[],
  onDamaged?: (path: string) => void,
): Promise<LfsObject[]> {
  await objects.prefetch(blobs.map(({ oid }) => oid));
  const found: LfsObject[] = [];
  for (const { path, oid } of blobs) {
    if ((await objects.info(oid)).size > MAX_POINTER_SIZE) continue;
    const data = await objects.readBlob(oid);
    const pointer = parsePointer(data);
    if (pointer) found.push({ ...pointer, path });
    else if (onDamaged && isDamagedPointer(data)) onDamaged(path);
  }
  return found;
}
