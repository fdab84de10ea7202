/**
 * Trees may name one subtree many times, so a dozen small ones can hold billions of paths. A walk
 * that goes by path reads through this class, which refuses them before they fill the memory.
 *
 * @module
 */
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import type { Oid } from "../../format/hash.ts";
import {
  differingEntries,
  type EntryPair,
  Mode,
  type TreeEntry,
} from "../../format/object/tree.ts";
import { TreeCursor } from "../../format/object/tree_cursor.ts";
import type { Objects } from "../../store/objects/objects.ts";

interface Extent {
  paths: number;
  /** The length of all those paths together. */
  length: number;
}

/** Real trees seldom repeat so many entries, and so are never measured. */
const REPEATS_BEFORE_MEASURING = 20_000;

export class TreeReader {
  readonly #objects: Objects;
  readonly #maxDepth: number;
  readonly #seen = new Set<Oid>();
  readonly #walked: Extent = { paths: 0, length: 0 };
  readonly #measured = new Map<Oid, Extent>();
  readonly #roots: Oid[] = [];
  #repeats = 0;

  constructor(objects: Objects) {
    this.#objects = objects;
    this.#maxDepth = objects.maxTreeDepth();
  }

  /** The entries of each of `trees`, which are versions of `directory`. An absent one has none. */
  async read(
    directory: string,
    depth: number,
    ...trees: (Oid | undefined)[]
  ): Promise<TreeEntry[][]> {
    enforceLimit("the depth of a tree", depth, this.#maxDepth);
    const listings: TreeEntry[][] = [];
    for (const oid of trees) {
      const entries = oid ? await this.#objects.readTree(oid) : [];
      listings.push(entries);
      if (oid) this.#note(oid, depth, entries.length);
    }
    const longest = listings.reduce((a, b) => b.length > a.length ? b : a);
    grow(this.#walked, directory, ownExtent(longest));
    if (this.#repeats > REPEATS_BEFORE_MEASURING) await this.#measureRoots();
    return listings;
  }

  /** As `read`, but gives only the entries that differ between two versions. */
  async readDiffering(
    directory: string,
    depth: number,
    from?: Oid,
    to?: Oid,
  ): Promise<EntryPair[]> {
    enforceLimit("the depth of a tree", depth, this.#maxDepth);
    const objects = this.#objects;
    const { hash } = objects;
    const older = new TreeCursor(
      await objects.readRecentTree(from ?? hash.emptyTree),
      hash,
      `tree ${from}`,
    );
    const newer = new TreeCursor(
      await objects.readRecentTree(to ?? hash.emptyTree),
      hash,
      `tree ${to}`,
    );
    const pairs = differingEntries(older, newer);
    if (from) this.#note(from, depth, older.count);
    if (to) this.#note(to, depth, newer.count);
    const longer = newer.count > older.count ? newer : older;
    grow(this.#walked, directory, { paths: longer.count, length: longer.nameBytes });
    if (this.#repeats > REPEATS_BEFORE_MEASURING) await this.#measureRoots();
    return pairs;
  }

  #note(tree: Oid, depth: number, entryCount: number): void {
    if (depth === 0) this.#roots.push(tree);
    if (this.#seen.has(tree)) this.#repeats += entryCount;
    this.#seen.add(tree);
  }

  async #measureRoots(): Promise<void> {
    for (const root of this.#roots.splice(0)) await this.#measure(root, 0);
  }

  /** What a tree would expand to, at the cost of reading each distinct subtree once. */
  async #measure(tree: Oid, depth: number): Promise<Extent> {
    const known = this.#measured.get(tree);
    if (known) return known;
    enforceLimit("the depth of a tree", depth, this.#maxDepth);
    const entries = await this.#objects.readTree(tree);
    const extent = ownExtent(entries);
    for (const { mode, name, oid } of entries) {
      if (mode === Mode.tree) grow(extent, name, await this.#measure(oid, depth + 1));
    }
    this.#measured.set(tree, extent);
    return extent;
  }
}

function ownExtent(entries: readonly TreeEntry[]): Extent {
  return { paths: entries.length, length: entries.reduce((sum, { name }) => sum + name.length, 0) };
}

/** Adds what lies `below` a directory to `total`. */
function grow(total: Extent, directory: string, below: Extent): void {
  total.paths += below.paths;
  total.length += below.length + below.paths * (directory.length + 1);
  enforceLimit("the number of paths in a tree", total.paths, LIMITS.treeExpansion);
  enforceLimit("the length of a tree's paths together", total.length, LIMITS.treePathLength);
}
