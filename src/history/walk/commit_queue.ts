/** Hands out the newest item first, and of equally new ones the first that came. A binary heap. */
export class CommitQueue<Item extends { time: number }> {
  readonly #heap: { item: Item; sequence: number }[] = [];
  #pushed = 0;

  get size(): number {
    return this.#heap.length;
  }

  peek(): Item | undefined {
    return this.#heap[0]?.item;
  }

  push(item: Item): void {
    let at = this.#heap.push({ item, sequence: this.#pushed++ }) - 1;
    while (at > 0 && this.#swapIfBefore(at, (at - 1) >> 1)) at = (at - 1) >> 1;
  }

  pop(): Item | undefined {
    const heap = this.#heap;
    const first = this.peek();
    const last = heap.pop();
    if (!last || heap.length === 0) return first;
    heap[0] = last;
    for (let at = 0, child = 1; child < heap.length; at = child, child = 2 * at + 1) {
      if (child + 1 < heap.length && this.#isBefore(child + 1, child)) child++;
      if (!this.#swapIfBefore(child, at)) break;
    }
    return first;
  }

  #isBefore(i: number, j: number): boolean {
    const a = this.#heap[i];
    const b = this.#heap[j];
    return a.item.time === b.item.time ? a.sequence < b.sequence : a.item.time > b.item.time;
  }

  #swapIfBefore(i: number, j: number): boolean {
    if (!this.#isBefore(i, j)) return false;
    [this.#heap[i], this.#heap[j]] = [this.#heap[j], this.#heap[i]];
    return true;
  }
}
