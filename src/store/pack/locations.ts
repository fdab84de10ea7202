import { free } from "../../base/bytes.ts";
import { sortWithPositions } from "../../base/sorted.ts";
import type { Oid } from "../../format/hash.ts";
import { OidSet } from "../../format/oid_set.ts";
import { ObjectStore, type PackedObject } from "../objects/object_store.ts";
import type { Objects } from "../objects/objects.ts";
import type { Pack } from "./reader.ts";

const NO_PACK = 2 ** 30;

/** Numbers the objects that are to be packed, and notes where each is stored now. */
export class Locations {
  readonly oids: OidSet;
  readonly #objects: Objects;
  /** The packs in the order of lookup. An object that is in none has the rank `NO_PACK`. */
  readonly #packs: Pack[];
  readonly #ranks: Uint32Array;
  readonly #offsets: Float64Array;
  readonly #crcs: Uint32Array;

  /** Makes room for `capacity` objects. */
  constructor(objects: Objects, capacity: number) {
    this.oids = new OidSet(objects.hash, capacity);
    this.#objects = objects;
    this.#packs = objects instanceof ObjectStore ? [...objects.packs] : [];
    this.#ranks = new Uint32Array(capacity).fill(NO_PACK);
    this.#offsets = new Float64Array(capacity);
    this.#crcs = new Uint32Array(capacity);
  }

  /** Looks an object up, and returns its number. */
  add(oid: Oid): number {
    const number = this.oids.add(oid);
    const packed = this.#objects instanceof ObjectStore && this.#objects.findPacked(oid);
    if (!packed) return number;
    const rank = this.#packs.indexOf(packed.pack);
    // A pack can appear meanwhile, when another process repacks.
    this.#ranks[number] = rank >= 0 ? rank : this.#packs.push(packed.pack) - 1;
    this.#offsets[number] = packed.offset;
    this.#crcs[number] = packed.crc;
    return number;
  }

  packed(number: number): PackedObject | undefined {
    if (this.#ranks[number] === NO_PACK) return undefined;
    const pack = this.#packs[this.#ranks[number]];
    return {
      oid: this.oids.at(number),
      offset: this.#offsets[number],
      crc: this.#crcs[number],
      pack,
    };
  }

  /**
   * The numbers as the objects lie on disk, so that reading is sequential and bases come before
   * their deltas. Objects in no pack come last, in the order in which they were added.
   */
  inPackOrder(): Uint32Array {
    let end = 0;
    const starts = this.#packs.map(({ size }) => (end += size) - size);
    const places = new Float64Array(this.oids.size);
    for (let number = 0; number < places.length; number++) {
      const rank = this.#ranks[number];
      places[number] = rank === NO_PACK ? end : starts[rank] + this.#offsets[number];
    }
    const { sorted, positions } = sortWithPositions(places);
    free(sorted);
    return positions;
  }
}
