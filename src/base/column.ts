const CHUNK = 4096;

/**
 * One fact about each of very many things, by their numbers. It grows a chunk at a time, where an
 * array would copy itself, and leave twice its size as garbage.
 */
export class Column<Value> {
  length = 0;
  readonly #chunks: Value[][] = [];

  at(position: number): Value {
    return this.#chunks[position / CHUNK | 0][position % CHUNK];
  }

  /** `position` may be `length`, to add a value. */
  set(position: number, value: Value): void {
    (this.#chunks[position / CHUNK | 0] ??= [])[position % CHUNK] = value;
    if (position === this.length) this.length++;
  }

  push(value: Value): void {
    this.set(this.length, value);
  }
}
