import { GitsnapError } from "../../base/error.ts";
import { Lru } from "../../base/lru.ts";
import { scratchMemory } from "../../base/scratch.ts";
import { decodeText } from "../../base/text.ts";
import {
  type Commit,
  type CommitLinks,
  parseCommit,
  parseCommitLinks,
} from "../../format/object/commit.ts";
import type { Oid } from "../../format/hash.ts";
import type { Objects } from "../../store/objects/objects.ts";
import type { Repository } from "../../store/repository.ts";
import { readShallow } from "../../store/shallow.ts";
import { readGrafts, readReplacements, refuseReplacedTree } from "./replacements.ts";

/** A commit's place in history. At a shallow boundary it has no parents. */
export interface CommitNode extends CommitLinks {
  oid: Oid;
  /** The commit object as text. Only the nodes from `peek` have it. */
  text?: string;
}

/** A walk reads a commit shortly before it is shown, so the latest ones are kept whole. */
const RECENT_BYTES = 1024 * 1024;

/** Commits and their parents, each read once. Make a new one after a fetch: it never forgets. */
export class CommitCache {
  readonly objects: Objects;
  /** The commits at which a shallow clone's history ends. */
  readonly shallow: ReadonlySet<Oid>;
  /** Commits whose parents are not the stored ones. */
  readonly grafts: Map<Oid, readonly Oid[]>;
  /** Commits that are read from another object. */
  replacements: ReadonlyMap<Oid, Oid> = new Map();
  readonly #nodes = new Map<Oid, CommitNode>();
  readonly #recent = new Lru<Oid, string>(RECENT_BYTES, (text) => text.length);
  readonly #memory = scratchMemory(RECENT_BYTES);

  /** History as it is stored, which is what transfers and checks need. */
  constructor(objects: Objects, shallow: Iterable<Oid> = []) {
    this.objects = objects;
    this.shallow = new Set(shallow);
    this.grafts = new Map(Array.from(this.shallow, (oid) => [oid, []]));
  }

  /** History as the user sees it: cut where the clone is shallow, with grafts and replace refs. */
  static of(repo: Repository): CommitCache {
    const commitCache = new CommitCache(repo.objects, readShallow(repo));
    for (const [oid, parents] of readGrafts(repo)) commitCache.grafts.getOrInsert(oid, parents);
    commitCache.replacements = readReplacements(repo);
    return commitCache;
  }

  /** A commit's node. Fails with `missing_object`, or with `wrong_object_type` for another type. */
  async node(oid: Oid): Promise<CommitNode> {
    const known = this.#nodes.get(oid);
    if (known) return known;
    const turn = this.objects.checkpoint();
    if (turn) await turn;
    const data = this.#dataSync(oid) ?? await this.#data(oid);
    const { tree, parents, time } = this.#links(oid, data);
    const node = { oid, tree, parents: this.grafts.get(oid) ?? parents, time };
    if (data.length < RECENT_BYTES) this.#recent.set(oid, decodeText(data));
    if (this.replacements.has(oid)) await refuseReplacedTree(this.objects, oid, tree);
    this.#nodes.set(oid, node);
    return node;
  }

  /**
   * Reads a commit that is needed once, synchronously and without caching it: in a long walk,
   * awaiting and caching each cost more than the reading. Where this gives nothing, use `node`.
   */
  peek(oid: Oid): CommitNode | undefined {
    const data = this.#dataSync(oid);
    if (!data || data.length >= RECENT_BYTES) return undefined;
    const { tree, parents, time } = this.#links(oid, data);
    return { oid, tree, parents: this.grafts.get(oid) ?? parents, time, text: decodeText(data) };
  }

  /** The node, if it has been read already. */
  loaded(oid: Oid): CommitNode | undefined {
    return this.#nodes.get(oid);
  }

  /** The whole commit, with the parents that it has here. */
  async read(oid: Oid): Promise<Commit> {
    return this.parse(oid, this.#recent.get(oid) ?? await this.#data(oid));
  }

  /** As `read`, for a caller that has the commit's text. */
  parse(oid: Oid, text: Uint8Array | string): Commit {
    const commit = parseCommit(text, this.objects.hash, `commit ${oid}`);
    const grafted = this.grafts.get(oid);
    return grafted ? { ...commit, parents: [...grafted] } : commit;
  }

  #links(oid: Oid, data: Uint8Array): CommitLinks {
    return parseCommitLinks(data, this.objects.hash, `commit ${oid}`);
  }

  /** A commit's bytes, if they can be read synchronously. The next call overwrites them. */
  #dataSync(oid: Oid): Uint8Array | undefined {
    if (this.replacements.has(oid)) return undefined;
    const object = this.objects.readQuickly(oid, this.#memory);
    return object?.type === "commit" ? object.data : undefined;
  }

  async #data(oid: Oid): Promise<Uint8Array> {
    const { type, data } = await this.objects.read(this.replacements.get(oid) ?? oid);
    if (type === "commit") return data;
    throw new GitsnapError("wrong_object_type", `object ${oid} is a ${type}, not a commit`, {
      data: { oid, type },
    });
  }
}
