/**
 * The delta base cache: the objects that deltas were lately built on. They lie side by side in two
 * buffers that are used in turns, so a long walk leaves no garbage. With a buffer for each object,
 * hundreds of megabytes would outlive V8's minor collections and wait for a full one.
 *
 * @module
 */
import type { Allocate } from "../../base/scratch.ts";
import type { ObjectType, RawObject } from "../../format/object/object.ts";

const GENERATION_BYTES = 48 * 1024 * 1024;
/** Memory is slow at its first use, so a generation uses this much until that proves too little. */
const FIRST_LIMIT = 4 * 1024 * 1024;
const GENERATION_OBJECTS = 32 * 1024;
const LARGEST_OBJECT = GENERATION_BYTES / 2;

class Generation {
  /** The system supplies its pages only as they are written. */
  readonly buffer = new ArrayBuffer(GENERATION_BYTES);
  readonly entries = new Map<number, { type: ObjectType; start: number; length: number }>();
  used = 0;
  /** How much of that went to objects that were made only on the way to another. */
  missed = 0;

  get(key: number): RawObject | undefined {
    const entry = this.entries.get(key);
    return entry &&
      { type: entry.type, data: new Uint8Array(this.buffer, entry.start, entry.length) };
  }
}

/** What the cache hands out lasts through one more `allocate`: enough to apply a delta to it. */
export class BaseCache {
  #young: Generation | undefined;
  #old: Generation | undefined;
  #limit = FIRST_LIMIT;

  /** Memory for an object that is about to be passed to `keep`. */
  readonly allocate: Allocate = (size) => {
    if (size > LARGEST_OBJECT) return new Uint8Array(size);
    let young = this.#young;
    const isTooSmall = young && young.used + size > this.#limit && 2 * young.missed > this.#limit;
    if (isTooSmall) this.#limit = Math.min(2 * this.#limit, GENERATION_BYTES);
    this.#limit = Math.max(this.#limit, 2 * size);
    if (!young || young.used + size > this.#limit || young.entries.size >= GENERATION_OBJECTS) {
      [this.#young, this.#old] = [young = this.#old ?? new Generation(), this.#young];
      young.entries.clear();
      young.used = young.missed = 0;
    }
    return new Uint8Array(young.buffer, young.used, size);
  };

  /**
   * Caches an object if its memory is the latest from `allocate`, and returns whether it is. A `miss`
   * is an object that was not asked for, and that a larger cache might have held.
   */
  keep(key: number, { type, data }: RawObject, reason: "asked" | "miss"): boolean {
    const young = this.#young;
    if (data.buffer !== young?.buffer) return false;
    young.entries.set(key, { type, start: young.used, length: data.length });
    young.used += data.length;
    if (reason === "miss") young.missed += data.length;
    return true;
  }

  /** The object, which now counts as recently used. */
  get(key: number): RawObject | undefined {
    const young = this.#young?.get(key);
    const old = young ? undefined : this.#old?.get(key);
    if (!old) return young;
    const object = { type: old.type, data: this.allocate(old.data.length) };
    object.data.set(old.data);
    this.keep(key, object, "asked");
    return object;
  }

  /** As `get`, but moves nothing. The data lasts only until the cache is next used. */
  peek(key: number): RawObject | undefined {
    return this.#young?.get(key) ?? this.#old?.get(key);
  }

  /** Frees the memory at once. */
  clear(): void {
    for (const generation of [this.#young, this.#old]) generation?.buffer.transfer(0);
    this.#young = this.#old = undefined;
  }
}
