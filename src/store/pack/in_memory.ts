import type { Chunks } from "../../base/bytes.ts";
import { corrupt } from "../../base/error.ts";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import type { HashAlgorithm, Oid } from "../../format/hash.ts";
import type { ObjectType, RawObject } from "../../format/object/object.ts";
import type { Context } from "../../system/context.ts";
import { DeltaTree, type IdentifiedEntry } from "./delta_tree.ts";
import { resolveDeltas } from "./resolve_deltas.ts";
import { RECEIVED_PACK, scanPack } from "./scan.ts";

/**
 * The objects of a pack, with no file and no worker. A thin pack builds on `known`. With
 * `skipBlobs`, blobs pass by without being kept, so the trees can be had from a pack of any size.
 * The blob whose id is `keeps` is kept all the same, unless it is a delta. Large blobs are kept
 * only with `holdsLargeBlobs`.
 */
export async function unpackInMemory(
  context: Context,
  hash: HashAlgorithm,
  chunks: Chunks,
  options: {
    skipBlobs?: boolean;
    keeps?: Oid;
    holdsLargeBlobs?: boolean;
    known?: ReadonlyMap<Oid, RawObject>;
  } = {},
): Promise<Map<Oid, RawObject>> {
  const objects = new Map<Oid, RawObject>();
  const tree = new DeltaTree(0);
  const roots: IdentifiedEntry[] = [];
  /** The inflated data of each entry that is not skipped, by its position in `tree`. */
  const inflated: Uint8Array[] = [];
  /** The offsets and ids of skipped entries, since a delta names its base by either. */
  const skipped = new Set<number | Oid>();
  let [heldBytes, unresolved] = [0, 0];

  function hold(data: Uint8Array): Uint8Array {
    enforceLimit("the size of a pack in memory", heldBytes += data.length, LIMITS.objectInMemory);
    return data;
  }

  function addRoot(position: number, oid: Oid, { type, data }: RawObject): void {
    inflated[position] = data;
    roots.push({ position, oid, type, size: data.length });
  }

  let { end } = await scanPack(context, hash, chunks, (entry) => {
    const { header, offset, oid, data } = entry;
    const position = tree.add(entry);
    if (header.type === "offset-delta" || header.type === "ref-delta") {
      const base = header.type === "ref-delta" ? header.base : offset - header.distance;
      if (skipped.has(base)) skipped.add(offset);
      else {
        inflated[position] = hold(data!.slice());
        unresolved++;
      }
    } else if (!data || (options.skipBlobs && header.type === "blob" && oid !== options.keeps)) {
      skipped.add(offset).add(oid!);
    } else {
      const object = { type: header.type as ObjectType, data: hold(data.slice()) };
      objects.set(oid!, object);
      addRoot(position, oid!, object);
    }
  }, options.holdsLargeBlobs ? Infinity : undefined);

  // The bases of a thin pack join the tree as entries after the pack's own.
  for (const oid of tree.refDeltaBases) {
    const base = options.known?.get(oid);
    if (!base) continue;
    const header = { type: base.type, size: base.data.length };
    addRoot(tree.add({ header, oid, offset: end++, crc: 0 }), oid, base);
  }

  const tables = tree.tables((base) => skipped.has(base));
  const source = { hash, tables, inflateEntry: (position: number) => inflated[position] };
  for (const batch of tree.batches(roots)) {
    resolveDeltas(source, batch, ({ oid, type }, data) => {
      objects.set(oid, { type, data: hold(data) });
      unresolved--;
    });
    await context.checkpoint();
  }
  // The id of a skipped delta is never known, so a ref delta on it stays unresolved.
  if (unresolved > 0 && !options.skipBlobs) {
    throw corrupt(RECEIVED_PACK, "it holds deltas whose base is missing");
  }
  return objects;
}
