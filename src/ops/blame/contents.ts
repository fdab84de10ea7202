import { type Allocate, scratchMemory } from "../../base/scratch.ts";
import { isRegularFile } from "../../format/object/tree.ts";
import type { TreeFile } from "../../history/tree/files.ts";
import type { Objects } from "../../store/objects/objects.ts";
import type { DiffDrivers } from "../shared/diff/drivers.ts";

/** A version is read as a parent's, and again a few reads later, when its own turn comes. */
const VERSIONS_KEPT = 8;

/** Reads versions of a file into memory that is reused: fresh memory costs more than the diffs. */
export class Contents {
  readonly #stored: Objects;
  readonly #all: Objects;
  readonly #drivers: DiffDrivers | undefined;
  /** The least recently used first. */
  readonly #slots: { key?: string; data?: Uint8Array; memory: Allocate }[] = Array.from(
    { length: VERSIONS_KEPT },
    () => ({ memory: scratchMemory() }),
  );

  /** `all` has the uncommitted version too. With `drivers`, their `textconv` programs apply. */
  constructor(stored: Objects, all: Objects, drivers: DiffDrivers | undefined) {
    this.#stored = stored;
    this.#all = all;
    this.#drivers = drivers;
  }

  /** The bytes last at least through the next call. */
  async read(file: TreeFile): Promise<Uint8Array> {
    const key = file.oid + file.path;
    const [slot] = this.#slots.splice(
      Math.max(0, this.#slots.findIndex((each) => each.key === key)),
      1,
    );
    this.#slots.push(slot);
    if (slot.key !== key) slot.data = await this.#load(file, slot.memory);
    slot.key = key;
    return slot.data!;
  }

  async #load(file: TreeFile, memory: Allocate): Promise<Uint8Array> {
    const text = this.#drivers && isRegularFile(file.mode) &&
      await this.#drivers.convertToText(await this.#drivers.of(file.path), this.#all, file);
    if (text) return text;
    const object = this.#stored.readQuickly(file.oid, memory);
    return object?.type === "blob" ? object.data : await this.#all.readBlob(file.oid);
  }
}
