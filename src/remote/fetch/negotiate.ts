import type { Oid } from "../../format/hash.ts";
import type { CommitCache, CommitNode } from "../../history/walk/commit_cache.ts";
import { CommitQueue } from "../../history/walk/commit_queue.ts";

const FIRST_ROUND = 32;
/** Once something is common, this many more offers without a match end the search. */
const MAX_IN_VAIN = 256;

/** What a negotiation needs of the commits that are offered. */
export type HaveSource = Pick<Haves, "common" | "next" | "acknowledge">;

/** Offers just these commits, which need not be here. */
export function fixedHaves(oids: readonly Oid[]): HaveSource {
  const [left, common] = [[...oids], new Set<Oid>()];
  return {
    common,
    next: (limit) => Promise.resolve(left.splice(0, limit)),
    acknowledge: (oid) => void common.add(oid),
  };
}

/** Our commits, newest first, to offer to a server. Those below a common one are left out. */
export class Haves {
  /** What the server has acknowledged, without what follows from that. */
  readonly common = new Set<Oid>();
  readonly #commitCache: CommitCache;
  readonly #advertised: ReadonlySet<Oid>;
  readonly #queue = new CommitQueue<CommitNode>();
  readonly #seen = new Set<Oid>();
  /** The commits in the queue that are still worth offering. */
  readonly #toOffer = new Set<Oid>();
  /** The common commits and their ancestors. */
  readonly #knownCommon = new Set<Oid>();
  #tips: readonly Oid[];
  #round = FIRST_ROUND / 2;
  #inVain = 0;

  /** `tips` are commits. The server is known to have what it `advertised`. */
  constructor(commitCache: CommitCache, tips: readonly Oid[], advertised: ReadonlySet<Oid>) {
    this.#commitCache = commitCache;
    this.#tips = tips;
    this.#advertised = advertised;
  }

  /** The next round, twice the last up to `limit`. Empty when there is no more worth saying. */
  async next(limit: number): Promise<Oid[]> {
    for (const tip of this.#tips) await this.#enqueue(tip);
    this.#tips = [];
    if (this.common.size > 0 && this.#inVain > MAX_IN_VAIN) return [];
    this.#round = Math.min(2 * this.#round, limit);
    const offers: Oid[] = [];
    while (offers.length < this.#round && this.#toOffer.size > 0) {
      const { oid, parents } = this.#queue.pop()!;
      if (this.#toOffer.delete(oid)) offers.push(oid);
      if (this.#knownCommon.has(oid) || this.#advertised.has(oid)) this.#markCommon([...parents]);
      for (const parent of parents) await this.#enqueue(parent);
    }
    this.#inVain += offers.length;
    return offers;
  }

  acknowledge(oid: Oid): void {
    if (this.#knownCommon.has(oid) || !this.#seen.has(oid)) return;
    this.common.add(oid);
    this.#inVain = 0;
    this.#markCommon([oid]);
  }

  async #enqueue(oid: Oid): Promise<void> {
    if (this.#seen.has(oid)) return;
    this.#seen.add(oid);
    this.#queue.push(await this.#commitCache.node(oid));
    if (!this.#knownCommon.has(oid)) this.#toOffer.add(oid);
  }

  #markCommon(pending: Oid[]): void {
    for (let oid; (oid = pending.pop());) {
      if (this.#knownCommon.has(oid)) continue;
      this.#knownCommon.add(oid);
      this.#toOffer.delete(oid);
      if (this.#seen.has(oid)) {
        this.#commitCache.loaded(oid)!.parents.forEach((id) => pending.push(id));
      }
    }
  }
}
