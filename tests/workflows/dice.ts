/** Random choices that the same seed makes again. */
export class Dice {
  #state: number;

  constructor(seed: number) {
    // Neighbouring seeds must not begin alike.
    this.#state = (Math.imul(seed, 0x9e3779b1) >>> 1) % 0x7ffffffe + 1;
  }

  below(bound: number): number {
    this.#state = this.#state * 48271 % 0x7fffffff;
    return Math.floor(this.#state / 0x7fffffff * bound);
  }

  percent(chance: number): boolean {
    return this.below(100) < chance;
  }

  /** Gives `undefined` when there is nothing to pick. */
  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  /** Picks from `[weight, item]` pairs. */
  weighted<T>(choices: readonly (readonly [number, T])[]): T {
    let left = this.below(choices.reduce((sum, [weight]) => sum + weight, 0));
    return choices.find(([weight]) => (left -= weight) < 0)![1];
  }

  /** One of the words with this chance, else none, to spread into a command line. */
  maybe(chance: number, ...words: string[]): string[] {
    return this.percent(chance) ? [this.pick(words)] : [];
  }
}
