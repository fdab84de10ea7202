import type { Chunks } from "../../base/bytes.ts";
import { corrupt } from "../../base/error.ts";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import { applyDelta } from "../../format/pack/delta.ts";
import type { HashAlgorithm, Oid } from "../../format/hash.ts";
import { hashObjectSync, type ObjectType, type RawObject } from "../../format/object/object.ts";
import type { Context } from "../../system/context.ts";
import { RECEIVED_PACK, scanPack } from "./scan.ts";

/** A delta names its base by offset or by id. */
type BaseName = number | Oid;

/**
 * The objects of a pack, with no file and no worker. A thin pack builds on `known`. With
 * `skipBlobs`, blobs pass by without being kept, so the trees can be had from a pack of any size.
 */
export async function unpackInMemory(
  context: Context,
  hash: HashAlgorithm,
  chunks: Chunks,
  options: { skipBlobs?: boolean; known?: ReadonlyMap<Oid, RawObject> } = {},
): Promise<Map<Oid, RawObject>> {
  const objects = new Map<Oid, RawObject>();
  const bases = new Map<BaseName, RawObject | "skipped">(options.known);
  const waiting = new Map<BaseName, { offset: number; delta: Uint8Array }[]>();
  let heldBytes = 0;

  function hold(data: Uint8Array): Uint8Array {
    enforceLimit("the size of a pack in memory", heldBytes += data.length, LIMITS.objectInMemory);
    return data;
  }

  /** Records a base, and builds every delta that waits for it, or for what those build. */
  function settle(names: BaseName[], object: RawObject | "skipped"): void {
    const ready = names.map((name) => ({ name, base: object }));
    for (let next; (next = ready.pop());) {
      const { name, base } = next;
      bases.set(name, base);
      for (const { offset, delta } of waiting.get(name) ?? []) {
        heldBytes -= delta.length;
        if (base === "skipped") ready.push({ name: offset, base });
        else {
          const built = {
            type: base.type,
            data: hold(applyDelta(base.data, delta, RECEIVED_PACK)),
          };
          const oid = hashObjectSync(hash, built.type, built.data);
          objects.set(oid, built);
          ready.push({ name: offset, base: built }, { name: oid, base: built });
        }
      }
      waiting.delete(name);
    }
  }

  await scanPack(context, hash, chunks, ({ header, offset, oid, data }) => {
    if (header.type === "offset-delta" || header.type === "ref-delta") {
      const name = header.type === "ref-delta" ? header.base : offset - header.distance;
      const entry = { offset, delta: hold(data!.slice()) };
      waiting.get(name)?.push(entry) ?? waiting.set(name, [entry]);
      if (bases.has(name)) settle([name], bases.get(name)!);
    } else if (!data || (options.skipBlobs && header.type === "blob")) {
      settle([offset, oid!], "skipped");
    } else {
      objects.set(oid!, { type: header.type as ObjectType, data: hold(data.slice()) });
      settle([offset, oid!], objects.get(oid!)!);
    }
  });
  // The id of a skipped delta is never known, so what builds on that one is left waiting.
  if (waiting.size > 0 && !options.skipBlobs) {
    throw corrupt(RECEIVED_PACK, "it holds deltas whose base is missing");
  }
  return objects;
}
