import { LARGE_BLOB, LIMITS } from "../../base/limits.ts";
import type { Oid } from "../../format/hash.ts";
import type { Objects } from "../../store/objects/objects.ts";
import { looksBinary } from "./lines/lines.ts";

/** A blob's content, unless it is binary or over `mostBytes`. A large binary one is not read whole. */
export async function readTextBlob(
  objects: Objects,
  oid: Oid,
  mostBytes: number = LIMITS.objectInMemory,
): Promise<Uint8Array | undefined> {
  const { size } = await objects.info(oid);
  if (size > mostBytes) return undefined;
  if (size > LARGE_BLOB) {
    for await (const start of (await objects.stream(oid)).chunks) {
      if (looksBinary(start)) return undefined;
      break;
    }
  }
  const data = await objects.readBlob(oid);
  return looksBinary(data) ? undefined : data;
}
