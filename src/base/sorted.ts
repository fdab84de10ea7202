import { free } from "./bytes.ts";

/** The first position in `0..length` where `isBefore` turns false, by binary search. */
export function lowerBound(length: number, isBefore: (position: number) => boolean): number {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isBefore(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * Sorts `keys`, which are used up, and gives the position that each had. Equal ones keep their
 * order. A sort with a comparing function is slower, and leaves 50 bytes of garbage for each key.
 */
export function sortWithPositions(
  keys: Float64Array,
): { sorted: Float64Array; positions: Uint32Array } {
  const sorted = keys.toSorted();
  const positions = new Uint32Array(keys.length);
  const equalsPlaced = new Uint32Array(keys.length);
  for (let position = 0; position < keys.length; position++) {
    const first = rankOf(sorted, keys[position]);
    positions[first + equalsPlaced[first]++] = position;
  }
  free(keys);
  free(equalsPlaced);
  return { sorted, positions };
}

/** How many of the `sorted` numbers are less than `key`. */
export function rankOf(sorted: Float64Array, key: number): number {
  return lowerBound(sorted.length, (position) => sorted[position] < key);
}
