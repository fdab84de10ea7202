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
import { Lru } from "../../base/lru.ts";
import { baseName, childPathEnd } from "../../base/repo_path.ts";
import type { Oid } from "../../format/hash.ts";
import type { ObjectType } from "../../format/object/object.ts";
import { Mode, type TreeEntry } from "../../format/object/tree.ts";
import type { Objects } from "../../store/objects/objects.ts";
import type { Context } from "../../system/context.ts";
import { CommitCache } from "../walk/commit_cache.ts";
import { sortTopologically } from "../walk/topological.ts";
import { Walk } from "../walk/walk.ts";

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

const CACHED_TREE_ENTRIES = 100_000;

/**
 * Lists each object once, older before newer. Blobs are not opened, so they need not be present.
 */
export async function listObjects(
  context: Context,
  objects: Objects,
  options: ObjectWalkOptions,
): Promise<ListedObject[]> {
  const list = new ObjectList(objects);
  const present = [...new Set(options.known)].filter((oid) => objects.has(oid));
  const known = await withTagTargets(objects, present);
  const tips = await withTagTargets(objects, options.tips);
  const commitsIn = (types: Map<Oid, ObjectType>) =>
    [...types.keys()].filter((oid) => types.get(oid) === "commit");
  for (const oid of known.keys()) list.markCovered(oid);

  const commitCache = new CommitCache(objects, options.shallow);
  const walk = new Walk(commitCache, { include: commitsIn(tips), exclude: commitsIn(known) });
  for (const { oid, tree, parents } of sortTopologically(await walk.all(), "topo").reverse()) {
    list.add({ oid, type: "commit", path: "", previous: undefined });
    await list.addTree(tree, parents.map((parent) => commitCache.loaded(parent)!.tree));
    context.progress({ phase: "Counting objects", done: list.listed.length });
  }
  for (const [oid, type] of tips) {
    if (type === "tree") await list.addTree(oid, []);
    else if (type !== "commit") list.add({ oid, type, path: "", previous: undefined });
  }
  context.progress({
    phase: "Counting objects",
    done: list.listed.length,
    total: list.listed.length,
  });
  return list.listed;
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

class ObjectList {
  readonly listed: ListedObject[] = [];
  readonly #objects: Objects;
  /** What is listed or known. A tree here stands for all that it holds. */
  readonly #covered = new Set<Oid>();
  /** The trees whose entries are each in `#covered`, at every depth. */
  readonly #fullyCovered = new Set<Oid>();
  readonly #trees = new Lru<Oid, TreeEntry[]>(CACHED_TREE_ENTRIES, ({ length }) => length + 1);

  constructor(objects: Objects) {
    this.#objects = objects;
  }

  markCovered(oid: Oid): void {
    this.#covered.add(oid);
  }

  /** Lists an object unless it is covered, and returns whether it was new. */
  add(object: ListedObject): boolean {
    if (this.#covered.has(object.oid)) return false;
    this.#covered.add(object.oid);
    this.listed.push(object);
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
    const earlier = await this.#coverEntries(before);
    const children: Candidate[] = [];
    for (const entry of await this.#read(oid)) {
      const versions = earlier.get(nameAndType(entry)) ?? [];
      earlier.delete(nameAndType(entry));
      if (this.#covered.has(entry.oid)) continue;
      const type = entry.mode === Mode.tree ? "tree" : "blob";
      const before = versions.map(({ oid }) => oid);
      children.push({ oid: entry.oid, type, path: childPathEnd(path, entry.name), before });
    }
    for (const [lost] of earlier.values()) removed.push(lost);
    return children;
  }

  /** Takes the entries of `trees` as covered, and groups them by name. */
  async #coverEntries(trees: readonly Oid[]): Promise<Map<string, TreeEntry[]>> {
    const byName = new Map<string, TreeEntry[]>();
    for (const tree of new Set(trees)) {
      for (const entry of await this.#readIfPresent(tree)) {
        this.markCovered(entry.oid);
        byName.getOrInsert(nameAndType(entry), []).push(entry);
      }
    }
    return byName;
  }

  /** Takes `entries` and all below them as covered, and returns the files among them by name. */
  async #coverRecursively(entries: TreeEntry[]): Promise<Map<string, Oid>> {
    const files = new Map<string, Oid>();
    for (const { oid, name, mode } of entries) {
      this.markCovered(oid);
      if (mode !== Mode.tree) files.set(name, oid);
      else if (!this.#fullyCovered.has(oid)) {
        this.#fullyCovered.add(oid);
        for (const entry of await this.#readIfPresent(oid)) entries.push(entry);
      }
    }
    return files;
  }

  /** An earlier tree only saves work, so a partial clone does not fetch one. */
  async #readIfPresent(tree: Oid): Promise<TreeEntry[]> {
    return this.#trees.get(tree) ?? (this.#objects.has(tree) ? await this.#read(tree) : []);
  }

  /** Leaves out submodules, whose commits are in another repository. */
  async #read(tree: Oid): Promise<TreeEntry[]> {
    let entries = this.#trees.get(tree);
    if (entries) return entries;
    entries = (await this.#objects.readTree(tree)).filter(({ mode }) => mode !== Mode.gitlink);
    this.#trees.set(tree, entries);
    return entries;
  }
}

function nameAndType({ name, mode }: TreeEntry): string {
  return mode === Mode.tree ? `${name}/` : name;
}
