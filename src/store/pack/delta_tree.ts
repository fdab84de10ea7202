import { corrupt } from "../../base/error.ts";
import { lowerBound } from "../../base/sorted.ts";
import type { Oid } from "../../format/hash.ts";
import type { ObjectType } from "../../format/object/object.ts";
import { RECEIVED_PACK, type ScannedEntry } from "./scan.ts";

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
export interface IdentifiedEntry {
  position: number;
  oid: Oid;
  type: ObjectType;
  size: number;
}

/** Less work than this, in bytes to build, is done before a worker could have started. */
const JOB_BYTES = 24 * 1024 * 1024;
/** The fixed cost of resolving an entry, counted as bytes towards `JOB_BYTES`. */
const ENTRY_BYTES = 16 * 1024;
/** Inflating a small delta costs far more than keeping it, so it is kept while there is room. */
const KEPT_BYTES = { each: 4096, all: 32 * 1024 * 1024 };

/** Notes, while a pack is scanned, which of its entries builds on which. */
export class DeltaTree {
  readonly offsets: number[] = [];
  deltaCount = 0;
  readonly #ends: number[] = [];
  /** The position of each offset delta's base; -1 for other entries. */
  readonly #bases: number[] = [];
  readonly #refDeltas = new Map<Oid, number[]>();
  /** Small deltas, inflated. Memory is taken from the system only as the buffer fills. */
  readonly #inflated: Uint8Array;
  readonly #inflatedEnds: number[] = [];

  /** `keptBytes` is the room for small deltas. A caller that holds all deltas itself needs none. */
  constructor(keptBytes: number = KEPT_BYTES.all) {
    this.#inflated = new Uint8Array(new SharedArrayBuffer(keptBytes));
  }

  /** The ids that ref deltas build on. */
  get refDeltaBases(): Iterable<Oid> {
    return this.#refDeltas.keys();
  }

  /** Records an entry, and returns its position in the pack. */
  add({ header, offset, oid, data }: ScannedEntry): number {
    this.endAt(offset);
    const position = this.offsets.length;
    if (header.type === "ref-delta") {
      this.#refDeltas.get(header.base)?.push(position) ??
        this.#refDeltas.set(header.base, [position]);
    }
    if (!oid) this.deltaCount++;
    this.#keep(oid ? undefined : data);
    this.#bases.push(header.type === "offset-delta" ? this.#at(offset - header.distance) : -1);
    this.offsets.push(offset);
    return position;
  }

  /** Says where the last entry ends. */
  endAt(offset: number): void {
    if (this.offsets.length > 0) this.#ends[this.offsets.length - 1] = offset;
  }

  /** The tables for resolving, without the ref deltas whose base `isDone`. */
  tables(isDone: (base: Oid) => boolean): DeltaTables {
    const count = this.offsets.length;
    const named = [...this.#refDeltas.keys()].filter((oid) => !isDone(oid)).sort();
    const refDeltas = named.flatMap((oid) => this.#refDeltas.get(oid)!);
    const refBases = named.map((oid) => oid.repeat(this.#refDeltas.get(oid)!.length)).join("");
    const tables = {
      offsets: shared(Float64Array, count, this.offsets),
      ends: shared(Float64Array, count, this.#ends),
      inflated: this.#inflated,
      inflatedEnds: shared(Uint32Array, count, this.#inflatedEnds),
      firstChild: shared(Uint32Array, count),
      nextSibling: shared(Uint32Array, count),
      refDeltas: shared(Uint32Array, refDeltas.length, refDeltas),
      refBases: shared(Uint8Array, refBases.length / 2, Uint8Array.fromHex(refBases)),
      taken: shared(Uint8Array, refDeltas.length),
    };
    this.#bases.forEach((base, position) => {
      if (base < 0) return;
      tables.nextSibling[position] = tables.firstChild[base];
      tables.firstChild[base] = position;
    });
    return tables;
  }

  /** Those of `roots` that have deltas, in batches of about equal work. */
  batches(roots: readonly IdentifiedEntry[]): IdentifiedEntry[][] {
    const descendants = new Uint32Array(this.offsets.length);
    for (let position = descendants.length - 1; position > 0; position--) {
      const base = this.#bases[position];
      if (base >= 0) descendants[base] += descendants[position] + 1;
    }
    const batches: IdentifiedEntry[][] = [];
    let work = JOB_BYTES;
    for (const root of roots) {
      const deltaCount = descendants[root.position] + (this.#refDeltas.get(root.oid)?.length ?? 0);
      if (deltaCount === 0) continue;
      if (work >= JOB_BYTES) {
        batches.push([]);
        work = 0;
      }
      batches.at(-1)!.push(root);
      work += (deltaCount + 1) * (root.size + ENTRY_BYTES);
    }
    return batches;
  }

  #keep(delta: Uint8Array | undefined): void {
    const start = this.#inflatedEnds.at(-1) ?? 0;
    const fits = delta && delta.length <= Math.min(KEPT_BYTES.each, this.#inflated.length - start);
    if (fits) this.#inflated.set(delta, start);
    this.#inflatedEnds.push(fits ? start + delta.length : start);
  }

  #at(offset: number): number {
    const position = lowerBound(this.offsets.length, (i) => this.offsets[i] < offset);
    if (this.offsets[position] === offset) return position;
    throw corrupt(RECEIVED_PACK, "a delta's base is not an entry");
  }
}

function shared<Table extends { set(values: ArrayLike<number>): void }>(
  Kind: { new (buffer: SharedArrayBuffer): Table; BYTES_PER_ELEMENT: number },
  length: number,
  values: ArrayLike<number> = [],
): Table {
  const table = new Kind(new SharedArrayBuffer(length * Kind.BYTES_PER_ELEMENT));
  table.set(values);
  return table;
}
