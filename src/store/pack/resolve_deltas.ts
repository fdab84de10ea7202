/** Applies the deltas of a received pack, whether the pack is on disk or in memory. */
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import { Lru } from "../../base/lru.ts";
import { type Allocate, allocateFresh } from "../../base/scratch.ts";
import { lowerBound } from "../../base/sorted.ts";
import type { HashAlgorithm, Oid } from "../../format/hash.ts";
import { hashObjectSync } from "../../format/object/object.ts";
import { applyDelta } from "../../format/pack/delta.ts";
import type { DeltaTables, IdentifiedEntry } from "./delta_tree.ts";
import { RECEIVED_PACK } from "./scan.ts";

/** A scanned pack, as `resolveDeltas` reads it. */
export interface DeltaSource {
  hash: HashAlgorithm;
  tables: DeltaTables;
  /** The inflated data of the entry at `position`: a whole object or a delta. */
  inflateEntry(position: number, allocate?: Allocate): Uint8Array;
  /** Memory to reuse at each depth of a chain. With it, an object lasts only for its visit. */
  memories?: readonly Allocate[];
}

interface DeltaNode {
  position: number;
  base?: DeltaNode;
  depth: number;
}

const BASE_CACHE_BYTES = 32 * 1024 * 1024;

/**
 * Calls `visit` with every object that deltas build on `roots`, each after its base. The walk is
 * depth first, so when it reaches a depth again, the last object of that depth is no longer needed.
 */
export function resolveDeltas(
  source: DeltaSource,
  roots: readonly IdentifiedEntry[],
  visit: (entry: IdentifiedEntry, data: Uint8Array) => void,
): void {
  const { hash, tables } = source;
  for (const { position, oid, type } of roots) {
    const bases = new Lru<DeltaNode, Uint8Array>(BASE_CACHE_BYTES, (data) => data.length + 200);
    const pending = takeDeltasOn({ position, depth: 0 }, oid, tables);
    for (let node; (node = pending.pop());) {
      enforceLimit("the length of a delta chain", node.depth, LIMITS.deltaChain);
      const data = build(node, bases, source);
      const oid = hashObjectSync(hash, type, data);
      visit({ position: node.position, oid, type, size: data.length }, data);
      const children = takeDeltasOn(node, oid, tables);
      if (children.length > 0) bases.set(node, data);
      for (const child of children) pending.push(child);
    }
  }
}

/** Applies deltas from the nearest base that is still in memory, which is usually the last. */
function build(
  node: DeltaNode,
  bases: Lru<DeltaNode, Uint8Array>,
  { inflateEntry, memories = [] }: DeltaSource,
): Uint8Array {
  const chain: DeltaNode[] = [];
  let data: Uint8Array | undefined;
  for (
    let next: DeltaNode | undefined = node;
    next && !(data = bases.get(next));
    next = next.base
  ) {
    chain.push(next);
  }
  for (const link of chain.reverse()) {
    const allocate = memories[link.depth] ?? allocateFresh;
    data = data
      ? applyDelta(data, inflateEntry(link.position), RECEIVED_PACK, allocate)
      : inflateEntry(link.position, allocate);
    if (link !== node) bases.set(link, data);
  }
  return data!;
}

/** The deltas that build directly on `base`, without ref deltas that were taken before. */
function takeDeltasOn(base: DeltaNode, oid: Oid, tables: DeltaTables): DeltaNode[] {
  const { firstChild, nextSibling, refDeltas, refBases, taken } = tables;
  const children: DeltaNode[] = [];
  const add = (position: number) => children.push({ position, base, depth: base.depth + 1 });
  for (let child = firstChild[base.position]; child > 0; child = nextSibling[child]) add(child);

  const width = oid.length / 2;
  const baseAt = (i: number) => refBases.subarray(i * width, (i + 1) * width).toHex();
  let i = lowerBound(refDeltas.length, (i) => baseAt(i) < oid);
  if (i < refDeltas.length && baseAt(i) === oid && Atomics.exchange(taken, i, 1) === 0) {
    while (baseAt(i) === oid) add(refDeltas[i++]);
  }
  return children;
}
