/**
 * The revision walk. `Walk` reads commits through `commit_cache.ts`, which applies the shallow
 * boundary and `replacements.ts`, and orders them by date in `commit_queue.ts`. `simplify.ts`,
 * `follow.ts` and `topological.ts` narrow and reorder a walk for `log`. `ancestry.ts` finds merge
 * bases, and `nearest_tag.ts` the tag for `describe`. `shallow_boundary.ts` refuses to rewrite a
 * commit whose parents a shallow clone lacks.
 *
 * @module
 */
import { hasCode } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { OidSet } from "../../format/oid_set.ts";
import type { CommitCache, CommitNode } from "./commit_cache.ts";
import { CommitQueue } from "./commit_queue.ts";

export interface WalkOptions {
  /** The commits to start from. Tags must be peeled first. */
  include: readonly Oid[];
  /** These and their ancestors are left out. */
  exclude?: readonly Oid[];
  firstParent?: boolean;
  /** The walk does not go past a commit older than this, in seconds. */
  since?: number;
  /** Chooses the parents that the walk goes on to, as the simplification for paths does. */
  chooseParents?: (commit: CommitNode) => Promise<readonly Oid[]>;
}

/** How many excluded commits are read past the apparent end, in case a clock was wrong. */
const SKEW_ALLOWANCE = 5;

/** The commits that `include` reaches and `exclude` does not, newest first, as `git rev-list`. */
export class Walk implements AsyncIterable<CommitNode> {
  readonly #commitCache: CommitCache;
  readonly #options: WalkOptions;
  readonly #queue = new CommitQueue<CommitNode>();
  readonly #seen: OidSet;
  readonly #excluded = new Set<Oid>();
  /** The commits in the queue that are not excluded. Only `all` needs to know. */
  #wanted: Set<Oid> | undefined;

  constructor(commitCache: CommitCache, options: WalkOptions) {
    this.#commitCache = commitCache;
    this.#options = options;
    this.#seen = new OidSet(commitCache.objects.hash);
  }

  /** Whether the walk has found `oid` to be among the excluded commits or their ancestors. */
  isExcluded(oid: Oid): boolean {
    return this.#excluded.has(oid);
  }

  /** Without exclusions commits come as they are read; with them, only once all are known. */
  async *[Symbol.asyncIterator](): AsyncGenerator<CommitNode> {
    if (this.#options.exclude?.length) return yield* await this.all();
    await this.#start();
    for (let commit; (commit = this.#pop());) {
      if (this.#isTooOld(commit)) continue;
      await this.#enqueueParents(commit);
      yield commit;
    }
  }

  /**
   * The same commits, not kept in the cache: for a reader that is done with each before the next.
   */
  async *uncached(): AsyncGenerator<CommitNode> {
    const { exclude, chooseParents, firstParent } = this.#options;
    if (exclude?.length || chooseParents) return yield* this;
    const commitCache = this.#commitCache;
    await this.#start();
    for (let commit; (commit = this.#pop());) {
      if (this.#isTooOld(commit)) continue;
      for (const oid of commit.parents) {
        if (!this.#seen.has(oid)) {
          this.#enqueue(commitCache.peek(oid) ?? await commitCache.node(oid));
        }
        if (firstParent) break;
      }
      const turn = commitCache.objects.checkpoint();
      if (turn) await turn;
      yield commit;
    }
  }

  async all(): Promise<CommitNode[]> {
    this.#wanted = new Set();
    await this.#start();
    const found: CommitNode[] = [];
    let allowance = SKEW_ALLOWANCE;
    for (let commit; allowance > 0 && (commit = this.#pop());) {
      if (!this.#excluded.has(commit.oid) && !this.#isTooOld(commit)) {
        await this.#enqueueParents(commit);
        found.push(commit);
        continue;
      }
      await this.#excludeParents(commit);
      const mayReachFound = (this.#queue.peek()?.time ?? -1) >= (found.at(-1)?.time ?? Infinity);
      allowance = this.#wanted.size > 0 || mayReachFound ? SKEW_ALLOWANCE : allowance - 1;
    }
    return found.filter(({ oid }) => !this.#excluded.has(oid));
  }

  async #start(): Promise<void> {
    const { include, exclude = [] } = this.#options;
    for (const oid of [...exclude, ...include]) this.#enqueue(await this.#commitCache.node(oid));
    for (const oid of exclude) this.#exclude(oid);
  }

  #isTooOld({ time }: CommitNode): boolean {
    return time < (this.#options.since ?? 0);
  }

  #pop(): CommitNode | undefined {
    const commit = this.#queue.pop();
    if (commit) this.#wanted?.delete(commit.oid);
    return commit;
  }

  #enqueue(commit: CommitNode): void {
    const { size } = this.#seen;
    if (this.#seen.add(commit.oid) < size) return;
    if (this.#wanted && !this.#excluded.has(commit.oid)) this.#wanted.add(commit.oid);
    this.#queue.push(commit);
  }

  async #enqueueParents(commit: CommitNode): Promise<void> {
    const { chooseParents, firstParent } = this.#options;
    for (const oid of chooseParents ? await chooseParents(commit) : commit.parents) {
      this.#enqueue(await this.#commitCache.node(oid));
      if (firstParent) break;
    }
  }

  async #excludeParents(commit: CommitNode): Promise<void> {
    this.#exclude(commit.oid);
    for (const oid of commit.parents) {
      try {
        const parent = await this.#commitCache.node(oid);
        this.#enqueue(parent);
        for (const grandparent of parent.parents) this.#exclude(grandparent);
      } catch (error) {
        // History that is not asked for need not be complete.
        if (!hasCode(error, "missing_object")) throw error;
      }
    }
  }

  /** Excludes a commit, and those of its ancestors that have been read already. */
  #exclude(start: Oid): void {
    const pending = [start];
    for (let oid; (oid = pending.pop());) {
      if (this.#excluded.has(oid)) continue;
      this.#excluded.add(oid);
      this.#wanted?.delete(oid);
      for (const parent of this.#commitCache.loaded(oid)?.parents ?? []) pending.push(parent);
    }
  }
}
