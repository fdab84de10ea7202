/** A map that forgets the least recently used entries once their weight passes a budget. */
export class Lru<Key, Value> {
  // Two generations instead of a linked list: entries in use move to the young one, and the old
  // one is dropped whole whenever the young one has filled half the budget.
  #young = new Map<Key, Value>();
  #old = new Map<Key, Value>();
  #youngWeight = 0;
  readonly #budget: number;
  readonly #weigh: (value: Value) => number;
  readonly #onEvict: ((value: Value) => void) | undefined;

  constructor(budget: number, weigh: (value: Value) => number, onEvict?: (value: Value) => void) {
    this.#budget = budget;
    this.#weigh = weigh;
    this.#onEvict = onEvict;
  }

  get(key: Key): Value | undefined {
    const young = this.#young.get(key);
    if (young !== undefined) return young;
    const old = this.#old.get(key);
    if (old !== undefined) this.set(key, old);
    return old;
  }

  set(key: Key, value: Value): void {
    this.#old.delete(key);
    const weight = this.#weigh(value);
    if (this.#youngWeight + weight > this.#budget / 2) this.#age();
    this.#young.set(key, value);
    this.#youngWeight += weight;
  }

  clear(): void {
    this.#age();
    this.#age();
  }

  #age(): void {
    if (this.#onEvict) { for (const value of this.#old.values()) this.#onEvict(value); }
    this.#old = this.#young;
    this.#young = new Map();
    this.#youngWeight = 0;
  }
}
