import { corrupt } from "../base/error.ts";
import { lowerBound } from "../base/sorted.ts";
import type { Oid } from "../format/hash.ts";
import type { DeltaTables, Identified } from "./index_pack_task.ts";
import { RECEIVED_PACK, type ScannedEntry } from "./pack_scan.ts";

/** Less work than this, in bytes to build, is done before a worker could have started. */
const JOB_BYTES = 24 * 1024 * 1024;
/** What an entry costs besides its bytes, in the same measure. */
const ENTRY_BYTES = 16 * 1024;

/** Notes, while a pack is scanned, which of its entries builds on which. */
export class DeltaFamilies {
  readonly offsets: number[] = [];
  deltaCount = 0;
  readonly #ends: number[] = [];
  /** The position of each offset delta's base; -1 for other entries. */
  readonly #bases: number[] = [];
  readonly #refDeltas = new Map<Oid, number[]>();

  /** The ids that ref deltas build on. */
  get namedBases(): Iterable<Oid> {
    return this.#refDeltas.keys();
  }

  /** Returns the entry's position. */
  add({ header, offset }: ScannedEntry): number {
    this.endAt(offset);
    const position = this.offsets.length;
    if (header.type === "ref-delta") {
      this.#refDeltas.get(header.base)?.push(position) ??
        this.#refDeltas.set(header.base, [position]);
    }
    if (header.type.endsWith("delta")) this.deltaCount++;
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
      offsets: new Float64Array(new SharedArrayBuffer(count * 8)),
      ends: new Float64Array(new SharedArrayBuffer(count * 8)),
      firstChild: new Uint32Array(new SharedArrayBuffer(count * 4)),
      nextSibling: new Uint32Array(new SharedArrayBuffer(count * 4)),
      refDeltas: new Uint32Array(new SharedArrayBuffer(refDeltas.length * 4)),
      refBases: new Uint8Array(new SharedArrayBuffer(refBases.length / 2)),
      taken: new Uint8Array(new SharedArrayBuffer(refDeltas.length)),
    };
    tables.offsets.set(this.offsets);
    tables.ends.set(this.#ends);
    tables.refDeltas.set(refDeltas);
    tables.refBases.set(Uint8Array.fromHex(refBases));
    this.#bases.forEach((base, position) => {
      if (base < 0) return;
      tables.nextSibling[position] = tables.firstChild[base];
      tables.firstChild[base] = position;
    });
    return tables;
  }

  /** Those of `roots` that have deltas, in batches of about equal work. */
  batches(roots: readonly Identified[]): Identified[][] {
    const descendants = new Uint32Array(this.offsets.length);
    for (let position = descendants.length - 1; position > 0; position--) {
      const base = this.#bases[position];
      if (base >= 0) descendants[base] += descendants[position] + 1;
    }
    const batches: Identified[][] = [];
    let work = JOB_BYTES;
    for (const root of roots) {
      const members = descendants[root.position] + (this.#refDeltas.get(root.oid)?.length ?? 0);
      if (members === 0) continue;
      if (work >= JOB_BYTES) {
        batches.push([]);
        work = 0;
      }
      batches.at(-1)!.push(root);
      work += (members + 1) * (root.size + ENTRY_BYTES);
    }
    return batches;
  }

  #at(offset: number): number {
    const position = lowerBound(this.offsets.length, (i) => this.offsets[i] < offset);
    if (this.offsets[position] === offset) return position;
    throw corrupt(RECEIVED_PACK, "a delta's base is not an entry");
  }
}
