/** A list that may make each item only when it is read, to save memory. An array is one too. */
export interface LazyList<Item> extends Iterable<Item> {
  readonly length: number;
  filter(test: (item: Item) => boolean): Item[];
}

export function lazyList<Item>(length: number, itemAt: (position: number) => Item): LazyList<Item> {
  function* items(): Generator<Item> {
    for (let position = 0; position < length; position++) yield itemAt(position);
  }
  return { length, [Symbol.iterator]: items, filter: (test) => items().filter(test).toArray() };
}
