import { encodeText } from "../../base/text.ts";

/**
 * When a deleted file has several equally good successors, the first that a merge meets gets the
 * other side's edits. Git meets the directories that it has put off in the order of a hash table,
 * so only that same order gives the same tree.
 */
export function inGitsReadingOrder<T extends { path: string }>(directories: readonly T[]): T[] {
  let buckets = 64;
  let order: { directory: T; hash: number }[] = [];
  const arrange = () => order.toReversed().sort((a, b) => a.hash % buckets - b.hash % buckets);
  for (const directory of directories) {
    order.push({ directory, hash: fnv1(directory.path) });
    if (order.length <= buckets * 0.8) continue;
    order = arrange();
    buckets *= 4;
  }
  return arrange().map(({ directory }) => directory);
}

function fnv1(text: string): number {
  return encodeText(text).reduce((hash, byte) => Math.imul(hash, 0x01000193) ^ byte, 0x811c9dc5) >>>
    0;
}
