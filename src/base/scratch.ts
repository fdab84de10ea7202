/** Gives memory for `size` bytes, with any content. */
export type Allocate = (size: number) => Uint8Array;

export const allocateFresh: Allocate = (size) => new Uint8Array(size);

/**
 * Hands out the same memory again and again, for a loop that is done with one item before the next.
 * A new buffer for each would be garbage faster than it is collected. More than `maxRetained` bytes
 * are given fresh, so that one large item leaves nothing behind.
 */
export function scratchMemory(maxRetained: number = 32 * 1024 * 1024): Allocate {
  let buffer = new Uint8Array();
  return (size) => {
    if (size > maxRetained) return new Uint8Array(size);
    if (buffer.length < size) buffer = new Uint8Array(2 ** Math.ceil(Math.log2(size)));
    return buffer.subarray(0, size);
  };
}
