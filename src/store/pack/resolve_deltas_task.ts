/**
 * Works out the ids of a pack's deltas. Each whole object is the root of a family of deltas that
 * needs nothing from any other family, so threads share them out.
 *
 * @module
 */
import { ByteReader } from "../../base/byte_reader.ts";
import { corrupt } from "../../base/error.ts";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import { Lru } from "../../base/lru.ts";
import { type Allocate, allocateFresh, scratchMemory } from "../../base/scratch.ts";
import { lowerBound } from "../../base/sorted.ts";
import { applyDelta } from "../../format/pack/delta.ts";
import { HASHES, type ObjectFormat, type Oid } from "../../format/hash.ts";
import { LinkCollector, type Links } from "../../format/object/links.ts";
import { hashObjectSync, type ObjectType } from "../../format/object/object.ts";
import { readEntryHeader } from "../../format/pack/pack.ts";
import { inflate, preloadZlib } from "../../format/zlib.ts";
import { FileWindow } from "../../system/file_window.ts";
import { defineTask } from "../../system/parallel.ts";
import { openFile } from "../../system/syscalls.ts";
import { RECEIVED_PACK } from "./scan.ts";

/** Which entry builds on which, by position in the pack, in memory that all threads share. */
export interface DeltaTables {
  /** Where each entry starts. */
  offsets: Float64Array;
  /** Where each entry ends. */
  ends: Float64Array;
  /** Small deltas as the scan inflated them, and where those up to each entry end. */
  inflated: Uint8Array;
  inflatedEnds: Uint32Array;
  /** The offset deltas on each entry, as a linked list. No delta is first, so 0 ends it. */
  firstChild: Uint32Array;
  nextSibling: Uint32Array;
  /** The ref deltas in the order of their bases' ids, and those ids. */
  refDeltas: Uint32Array;
  refBases: Uint8Array;
  /** Marks the bases whose ref deltas a thread has taken, since a pack may hold an object twice. */
  taken: Uint8Array;
}

/** An entry whose id is known. */
export interface Identified {
  position: number;
  oid: Oid;
  type: ObjectType;
  size: number;
}

export interface ResolveJob {
  path: string;
  format: ObjectFormat;
  tables: DeltaTables;
  shallow: ReadonlySet<Oid>;
  roots: Identified[];
}

export interface Resolved {
  /** Each comes after its base. */
  deltas: Identified[];
  links: Links;
}

interface Member {
  position: number;
  base?: Member;
  depth: number;
}

const CACHE_BYTES = 32 * 1024 * 1024;
/** Up to this depth and size, objects are built in memory that is used again. */
const REUSED = { depth: 64, bytes: 256 * 1024 };

export const resolveDeltasTask = defineTask<ResolveJob, Resolved>({
  name: "index-pack",
  moduleUrl: import.meta.url,
  prepare(): void {
    preloadZlib();
    HASHES.sha1.createHasher();
  },
  run({ path, format, tables, shallow, roots }: ResolveJob): Resolved {
    using file = openFile(path);
    const hash = HASHES[format];
    const collector = new LinkCollector(hash, shallow);
    const deltas: Identified[] = [];
    const window = new FileWindow(() => file);
    // Families are walked depth first: when a depth is reached again, its last object is done with.
    const memories = Array.from({ length: REUSED.depth }, () => scratchMemory(REUSED.bytes));

    function inflateEntry(position: number, allocate?: Allocate): Uint8Array {
      const [from = 0, to] = [tables.inflatedEnds[position - 1], tables.inflatedEnds[position]];
      if (to > from) return tables.inflated.subarray(from, to);
      const [start, end] = [tables.offsets[position], tables.ends[position]];
      enforceLimit("the size of a delta's base", end - start, LIMITS.objectInMemory);
      const reader = new ByteReader(window.read(start, end - start), RECEIVED_PACK);
      const { size } = readEntryHeader(reader, hash);
      enforceLimit("the size of a delta's base", size, LIMITS.objectInMemory);
      const inflated = inflate(reader.bytes(reader.remaining), size, RECEIVED_PACK, allocate);
      if (!inflated) throw corrupt(RECEIVED_PACK, "an entry ends too early");
      return inflated.data;
    }

    for (const { position, oid, type } of roots) {
      const bases = new Lru<Member, Uint8Array>(CACHE_BYTES, (data) => data.length + 200);
      const pending = takeDeltasOn({ position, depth: 0 }, oid, tables);
      for (let member; (member = pending.pop());) {
        enforceLimit("the length of a delta chain", member.depth, LIMITS.deltaChain);
        const data = build(member, bases, inflateEntry, memories);
        const oid = hashObjectSync(hash, type, data);
        deltas.push({ position: member.position, oid, type, size: data.length });
        collector.add(oid, { type, data });
        const children = takeDeltasOn(member, oid, tables);
        if (children.length > 0) bases.set(member, data);
        for (const child of children) pending.push(child);
      }
    }
    return { deltas, links: collector.links };
  },
});

/** Applies deltas from the nearest base that is still in memory, which is usually the last. */
function build(
  member: Member,
  bases: Lru<Member, Uint8Array>,
  inflateEntry: (position: number, allocate?: Allocate) => Uint8Array,
  memories: readonly Allocate[],
): Uint8Array {
  const chain: Member[] = [];
  let data: Uint8Array | undefined;
  for (let next: Member | undefined = member; next && !(data = bases.get(next)); next = next.base) {
    chain.push(next);
  }
  for (const link of chain.reverse()) {
    const allocate = memories[link.depth] ?? allocateFresh;
    data = data
      ? applyDelta(data, inflateEntry(link.position), RECEIVED_PACK, allocate)
      : inflateEntry(link.position, allocate);
    if (link !== member) bases.set(link, data);
  }
  return data!;
}

function takeDeltasOn(base: Member, oid: Oid, tables: DeltaTables): Member[] {
  const { firstChild, nextSibling, refDeltas, refBases, taken } = tables;
  const children: Member[] = [];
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
