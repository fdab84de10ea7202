import { GitsnapError } from "../../base/error.ts";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import { Lru } from "../../base/lru.ts";
import type { Allocate } from "../../base/scratch.ts";
import { type Commit, parseCommit } from "../../format/object/commit.ts";
import type { HashAlgorithm, Oid } from "../../format/hash.ts";
import {
  hashObject,
  type ObjectInfo,
  type ObjectStream,
  type ObjectType,
  type RawObject,
} from "../../format/object/object.ts";
import { parseTag, type Tag } from "../../format/object/tag.ts";
import { parseTree, type TreeEntry } from "../../format/object/tree.ts";

const RECENT_TREE_BYTES = 2 * 1024 * 1024;

/** Somewhere that objects are kept. Code that needs no more than this also works without a disk. */
export abstract class Objects {
  readonly hash: HashAlgorithm;
  /** How deeply trees may nest. A function, so that config is read only when trees are. */
  maxTreeDepth: () => number = () => LIMITS.treeDepth;
  readonly #recentTrees = new Lru<Oid, Uint8Array>(
    RECENT_TREE_BYTES,
    ({ length }) => length + 1024,
  );

  constructor(hash: HashAlgorithm) {
    this.hash = hash;
  }

  /** Whether the object is here now. Never fetches. */
  abstract has(oid: Oid): boolean;

  /** The whole object. Fails with `missing_object`. */
  abstract read(oid: Oid): Promise<RawObject>;

  /**
   * For bulk reads: the object, read synchronously into memory from `allocate`, or `undefined`
   * where that is not possible. Unlike `read`, it does not check for cancellation.
   */
  readQuickly(_oid: Oid, _allocate: Allocate): RawObject | undefined {
    return undefined;
  }

  abstract write(type: ObjectType, data: Uint8Array): Promise<Oid>;

  /** Says that these objects are about to be read, so that a partial clone gets them in one go. */
  prefetch(_oids: Iterable<Oid>): Promise<void> {
    return Promise.resolve();
  }

  /** Checks for cancellation, as every read from disk does, during long work on what was read. */
  checkpoint(): Promise<void> | void {}

  async info(oid: Oid): Promise<ObjectInfo> {
    const { type, data } = await this.read(oid);
    return { type, size: data.length };
  }

  /** The object in pieces, for one that may be large. The caller iterates over `chunks`. */
  async stream(oid: Oid): Promise<ObjectStream> {
    const { type, data } = await this.read(oid);
    return { type, size: data.length, chunks: [data] };
  }

  async readBlob(oid: Oid): Promise<Uint8Array> {
    return expectType(await this.read(oid), "blob", oid);
  }

  async readTree(oid: Oid): Promise<TreeEntry[]> {
    return parseTree(await this.readTreeData(oid), this.hash, `tree ${oid}`);
  }

  /** A tree's bytes, for a `TreeCursor`. */
  async readTreeData(oid: Oid): Promise<Uint8Array> {
    if (oid === this.hash.emptyTree) return new Uint8Array();
    return expectType(await this.read(oid), "tree", oid);
  }

  /**
   * As `readTreeData`, for a walk through history, which meets a tree in a commit and again in its
   * neighbour. The answer may come from a cache, so it is no proof that the tree is still stored.
   */
  async readRecentTree(oid: Oid): Promise<Uint8Array> {
    let data = this.#recentTrees.get(oid);
    if (!data) this.#recentTrees.set(oid, data = await this.readTreeData(oid));
    return data;
  }

  async readCommit(oid: Oid): Promise<Commit> {
    return parseCommit(expectType(await this.read(oid), "commit", oid), this.hash, `commit ${oid}`);
  }

  /**
   * Reads a tag. `depth` is its position in a chain of tags, which is limited since a forged tag
   * can name itself.
   */
  async readTag(oid: Oid, depth = 1): Promise<Tag> {
    enforceLimit("the length of a chain of tags", depth, LIMITS.tagChain);
    return parseTag(expectType(await this.read(oid), "tag", oid), this.hash, `tag ${oid}`);
  }

  /** Follows annotated tags to what they name. Any other object is its own answer. */
  async peel(oid: Oid): Promise<{ oid: Oid; type: ObjectType }> {
    let { type } = await this.info(oid);
    for (let depth = 1; type === "tag"; depth++) {
      ({ object: oid, type } = await this.readTag(oid, depth));
    }
    return { oid, type };
  }

  /** The commits that `oids` are or are tags of. Other objects and missing ones are left out. */
  async commitsAmong(oids: Iterable<Oid>): Promise<Oid[]> {
    const commits: Oid[] = [];
    for (const oid of oids) {
      const peeled = this.has(oid) ? await this.peel(oid) : undefined;
      if (peeled?.type === "commit") commits.push(peeled.oid);
    }
    return commits;
  }
}

/** Objects held in memory, optionally on top of others that are only read. */
export class MemoryObjects extends Objects {
  readonly #objects = new Map<Oid, RawObject>();
  readonly #fallback: Objects | undefined;

  constructor(hash: HashAlgorithm, fallback?: Objects) {
    super(hash);
    this.#fallback = fallback;
  }

  /** The objects that were put here, without those of the fallback. */
  get own(): ReadonlyMap<Oid, RawObject> {
    return this.#objects;
  }

  has(oid: Oid): boolean {
    return this.#objects.has(oid) || (this.#fallback?.has(oid) ?? false);
  }

  async read(oid: Oid): Promise<RawObject> {
    const object = this.#objects.get(oid) ?? await this.#fallback?.read(oid);
    if (!object) throw missingObject(oid);
    return object;
  }

  async write(type: ObjectType, data: Uint8Array): Promise<Oid> {
    const oid = await hashObject(this.hash, type, data);
    this.put(oid, { type, data });
    return oid;
  }

  /** Keeps an object whose id is already known. */
  put(oid: Oid, object: RawObject): void {
    this.#objects.set(oid, object);
  }

  override checkpoint(): Promise<void> | void {
    return this.#fallback?.checkpoint();
  }

  override async prefetch(oids: Iterable<Oid>): Promise<void> {
    await this.#fallback?.prefetch([...oids].filter((oid) => !this.#objects.has(oid)));
  }
}

function expectType({ type, data }: RawObject, expected: ObjectType, oid: Oid): Uint8Array {
  if (type === expected) return data;
  throw new GitsnapError("wrong_object_type", `object ${oid} is a ${type}, not a ${expected}`, {
    data: { oid, type },
  });
}

export function missingObject(oid: Oid): GitsnapError {
  return new GitsnapError("missing_object", `object ${oid} is missing`, {
    hint: "Fetch it from a remote, or run 'gitsnap fsck' to look for damage.",
    data: { oid },
  });
}
