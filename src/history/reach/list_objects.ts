/**
 * Finds the objects that some tips need and another repository lacks. Commits are taken oldest
 * first, and each adds only what differs from its parents, so the cost follows the size of the
 * change, and not that of the history or the tree.
 *
 * The folder's other walks over all types of object are `connectivity.ts`, which checks that what
 * was received is complete, and `reachability.ts`, which marks what `gc` keeps and `fsck` checks.
 *
 * @module
 */
import { Column } from "../../base/column.ts";
import { type LazyList, lazyList } from "../../base/lazy_list.ts";
import { baseName, childPathEnd } from "../../base/repo_path.ts";
import type { Oid } from "../../format/hash.ts";
import type { ObjectType } from "../../format/object/object.ts";
import {
  differingEntries,
  Mode,
  modeFromBits,
  parseTree,
  sortKey,
  type TreeEntry,
} from "../../format/object/tree.ts";
import { TreeCursor } from "../../format/object/tree_cursor.ts";
import { OidSet } from "../../format/oid_set.ts";
import type { Objects } from "../../store/objects/objects.ts";
import type { Context } from "../../system/context.ts";
import { CommitCache } from "../walk/commit_cache.ts";
import { sortTopologically } from "../walk/topological.ts";
import { Walk, type WalkOptions } from "../walk/walk.ts";

export interface ListedObject {
  oid: Oid;
  type: ObjectType;
  /** Where a file or directory was first met. */
  path: string;
  /** What stood there before: an object that is earlier in the list, or that the other side has. */
  previous: Oid | undefined;
}

export interface ObjectWalkOptions {
  /** The objects to start from, of any type. */
  tips: Iterable<Oid>;
  /** Objects that the other repository has, with all that they reach. Any not here are ignored. */
  known?: Iterable<Oid>;
  /** Commits whose parents are not followed. */
  shallow?: Iterable<Oid>;
}

/**
 * Lists each object once, older before newer. Blobs are not opened, so they need not be present.
 */
export async function listObjects(
  context: Context,
  objects: Objects,
  options: ObjectWalkOptions,
): Promise<LazyList<ListedObject>> {
  using list = new ObjectList(objects);
  const present = [...new Set(options.known)].filter((oid) => objects.has(oid));
  const known = await withTagTargets(objects, present);
  const tips = await withTagTargets(objects, options.tips);
  const commitsIn = (types: Map<Oid, ObjectType>) =>
    [...types.keys()].filter((oid) => types.get(oid) === "commit");
  for (const oid of known.keys()) list.markCovered(oid);

  const range = { include: commitsIn(tips), exclude: commitsIn(known) };
  using ids = new OidSet(objects.hash);
  const commits = await oldestFirst(new CommitCache(objects, options.shallow), range, ids);
  for (const { oid, tree, parentTrees } of commits) {
    list.add({ oid, type: "commit", path: "", previous: undefined });
    await list.addTree(tree, parentTrees);
    context.progress({ phase: "Counting objects", done: list.length });
  }
  for (const [oid, type] of tips) {
    if (type === "tree") await list.addTree(oid, []);
    else if (type !== "commit") list.add({ oid, type, path: "", previous: undefined });
  }
  context.progress({ phase: "Counting objects", done: list.length, total: list.length });
  return lazyList(list.length, list.reader());
}

/** The commits of `range`, parents first. To spare memory, only what is put in `ids` is kept. */
async function oldestFirst(
  commitCache: CommitCache,
  range: WalkOptions,
  ids: OidSet,
): Promise<LazyList<{ oid: Oid; tree: Oid; parentTrees: Oid[] }>> {
  const commits = sortTopologically(await new Walk(commitCache, range).all(), "topo").reverse();
  /** For each commit: its id, its tree's, and those of its parents' trees. */
  const rows: number[] = [];
  const starts = [0];
  for (const { oid, tree, parents } of commits) {
    rows.push(ids.add(oid), ids.add(tree));
    for (const parent of parents) rows.push(ids.add(commitCache.loaded(parent)!.tree));
    starts.push(rows.length);
  }
  return lazyList(commits.length, (i) => {
    const [oid, tree, ...parentTrees] = rows.slice(starts[i], starts[i + 1]).map((n) => ids.at(n));
    return { oid, tree, parentTrees };
  });
}

async function withTagTargets(
  objects: Objects,
  oids: Iterable<Oid>,
): Promise<Map<Oid, ObjectType>> {
  const types = new Map<Oid, ObjectType>();
  const pending = new Set(oids);
  for (const oid of pending) {
    const { type } = await objects.info(oid);
    types.set(oid, type);
    if (type === "tag") pending.add((await objects.readTag(oid)).object);
  }
  return types;
}

/** A file or directory of a commit, and the versions of it in the commit's parents. */
interface Candidate {
  oid: Oid;
  type: "blob" | "tree";
  path: string;
  before: readonly Oid[];
}

class ObjectList implements Disposable {
  readonly #objects: Objects;
  /** What is listed or known. A tree here stands for all that it holds. */
  readonly #covered: OidSet;
  /** The trees whose own entries are each in `#covered`, or about to be listed. */
  readonly #entered: OidSet;
  /** The trees whose entries are each in `#covered`, at every depth. */
  readonly #fullyCovered: OidSet;
  /** The list, a field at a time. Ids are numbers in `#covered`, and -1 stands for none. */
  readonly #listed = {
    oids: new Column<number>(),
    types: new Column<ObjectType>(),
    paths: new Column<string>(),
    previous: new Column<number>(),
  };

  constructor(objects: Objects) {
    this.#objects = objects;
    this.#covered = new OidSet(objects.hash);
    this.#entered = new OidSet(objects.hash);
    this.#fullyCovered = new OidSet(objects.hash);
  }

  get length(): number {
    return this.#listed.oids.length;
  }

  /** Reads the list by position, and keeps no hold on what was needed only to make it. */
  reader(): (position: number) => ListedObject {
    const covered = this.#covered;
    const { oids, types, paths, previous } = this.#listed;
    return (i) => ({
      oid: covered.at(oids.at(i)),
      type: types.at(i),
      path: paths.at(i),
      previous: previous.at(i) < 0 ? undefined : covered.at(previous.at(i)),
    });
  }

  /** Frees what `reader` does not need. */
  [Symbol.dispose](): void {
    this.#entered[Symbol.dispose]();
    this.#fullyCovered[Symbol.dispose]();
  }

  markCovered(oid: Oid): void {
    this.#covered.add(oid);
  }

  /** Lists an object unless it is covered, and returns whether it was new. */
  add({ oid, type, path, previous }: ListedObject): boolean {
    const { size } = this.#covered;
    if (this.#covered.add(oid) < size) return false;
    this.#listed.oids.push(size);
    this.#listed.types.push(type);
    this.#listed.paths.push(path);
    this.#listed.previous.push(previous === undefined ? -1 : this.#covered.numberOf(previous));
    return true;
  }

  /** Lists what `root` holds beyond the trees `before`, which are covered already. */
  async addTree(root: Oid, before: readonly Oid[]): Promise<void> {
    for (const oid of before) this.markCovered(oid);
    const changed: Candidate[] = [{ oid: root, type: "tree", path: "", before }];
    const added: Candidate[] = [];
    const removed: TreeEntry[] = [];
    // What is added waits until all that is removed is known, since it may only have moved.
    for (const tree of changed) {
      for (const child of await this.#enter(tree, removed)) {
        (child.type === "tree" && child.before.length > 0 ? changed : added).push(child);
      }
    }
    if (added.every(({ oid }) => this.#covered.has(oid))) return;
    const removedFiles = await this.#coverRecursively(removed);
    for (const candidate of added) {
      const { oid, type, path, before } = candidate;
      if (type === "tree") {
        for (const child of await this.#enter(candidate, [])) added.push(child);
      } else {
        const previous = before[0] ?? removedFiles.get(baseName(path));
        this.add({ oid, type, path, previous });
      }
    }
  }

  /** Lists a tree and returns its entries that may be new. Those that it lost go to `removed`. */
  async #enter({ oid, path, before }: Candidate, removed: TreeEntry[]): Promise<Candidate[]> {
    if (!this.add({ oid, type: "tree", path, previous: before[0] })) return [];
    const { hash } = this.#objects;
    const data = await this.#objects.readRecentTree(oid);
    const earlier = new Map<string, Oid[]>();
    const lost = new Map<string, TreeEntry>();
    let changed: TreeEntry[] | undefined;
    // What is new differs from every parent, so the entries that equal one's need not be decoded.
    for (const tree of before.length > 0 ? new Set(before) : [hash.emptyTree]) {
      const older = await this.#readIfPresent(tree);
      this.#coverEntries(tree, older);
      const pairs = differingEntries(
        new TreeCursor(older, hash, `tree ${tree}`),
        new TreeCursor(data, hash, `tree ${oid}`),
      );
      changed ??= pairs.map(([, after]) => after).filter(isInRepository);
      for (const [old, after] of pairs) {
        if (!isInRepository(old)) continue;
        if (isInRepository(after)) earlier.getOrInsert(sortKey(old), []).push(old.oid);
        else lost.getOrInsert(sortKey(old), old);
      }
    }
    this.#entered.add(oid);
    const children: Candidate[] = [];
    for (const entry of changed!) {
      if (this.#covered.has(entry.oid)) continue;
      const type = entry.mode === Mode.tree ? "tree" : "blob";
      const before = earlier.get(sortKey(entry)) ?? [];
      children.push({ oid: entry.oid, type, path: childPathEnd(path, entry.name), before });
    }
    for (const entry of lost.values()) removed.push(entry);
    return children;
  }

  #coverEntries(tree: Oid, data: Uint8Array): void {
    if (this.#entered.has(tree)) return;
    this.#entered.add(tree);
    for (const cursor = new TreeCursor(data, this.#objects.hash, `tree ${tree}`); cursor.next();) {
      if (modeFromBits(cursor.modeBits) !== Mode.gitlink) {
        this.#covered.addRaw(data, cursor.idStart);
      }
    }
  }

  /** Takes `entries` and all below them as covered, and returns the files among them by name. */
  async #coverRecursively(entries: TreeEntry[]): Promise<Map<string, Oid>> {
    const files = new Map<string, Oid>();
    for (const { oid, name, mode } of entries) {
      this.markCovered(oid);
      if (mode !== Mode.tree) files.set(name, oid);
      else if (!this.#fullyCovered.has(oid)) {
        this.#fullyCovered.add(oid);
        const below = parseTree(await this.#readIfPresent(oid), this.#objects.hash, `tree ${oid}`);
        for (const entry of below.filter(isInRepository)) entries.push(entry);
      }
    }
    return files;
  }

  /** An earlier tree only saves work, so a partial clone does not fetch one. */
  async #readIfPresent(tree: Oid): Promise<Uint8Array> {
    const isPresent = tree !== this.#objects.hash.emptyTree && this.#objects.has(tree);
    return isPresent ? await this.#objects.readRecentTree(tree) : new Uint8Array();
  }
}

/** A submodule's commit is in another repository. */
function isInRepository(entry: TreeEntry | undefined): entry is TreeEntry {
  return entry !== undefined && entry.mode !== Mode.gitlink;
}
