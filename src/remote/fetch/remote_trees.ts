/**
 * Reads a remote's commits and trees with no repository, moving as little as the server allows:
 *
 *     "tree:0"      a commit alone; each tree is then asked for by id. GitHub allows no other depth
 *     "blob:none"   a commit and all its trees
 *     no filter     the whole snapshot, whose blobs are dropped as they stream by
 *
 * A server does not say which filters it takes, so each refusal moves one step down this list.
 *
 * @module
 */
import { hasCode } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { CommitCache } from "../../history/walk/commit_cache.ts";
import { MemoryObjects } from "../../store/objects/objects.ts";
import { unpackInMemory } from "../../store/pack/in_memory.ts";
import type { Context } from "../../system/context.ts";
import { isTransient } from "../retry.ts";
import { Haves } from "./negotiate.ts";
import { rethrowAsTransferError } from "./store_pack.ts";
import type { PackRequest, PackSource } from "./types.ts";

const FILTERS = ["tree:0", "blob:none", undefined] as const;

/** A remote's trees. They are cached, for when the branch moves and its new tip is read. */
export class RemoteTrees {
  readonly objects: MemoryObjects;
  readonly #context: Context;
  #filterIndex: number;
  /** The last commit that came with all its trees. */
  #lastFullCommit: Oid | undefined;

  constructor(context: Context, { hash, canFilter, allowsAnyOidInWant }: PackSource) {
    this.objects = new MemoryObjects(hash);
    this.#context = context;
    this.#filterIndex = !canFilter ? 2 : allowsAnyOidInWant ? 0 : 1;
  }

  /** Makes `oids` readable: the commit `tip`, or trees below it. */
  async load(source: PackSource, tip: Oid, oids: readonly Oid[]): Promise<void> {
    const { emptyTree } = this.objects.hash;
    const wants = [...new Set(oids)].filter((oid) => oid !== emptyTree && !this.objects.has(oid));
    while (wants.length > 0) {
      const filter = FILTERS[this.#filterIndex];
      try {
        const isByLevel = filter === "tree:0" && !wants.includes(tip);
        if (isByLevel) await this.#fetch(source, { wants, filter });
        else await this.#fetchCommit(source, tip, filter);
        return;
      } catch (error) {
        if (!filter || !hasCode(error, "server_error", "protocol") || isTransient(error)) {
          throw error;
        }
        this.#filterIndex++;
      }
    }
  }

  async #fetchCommit(source: PackSource, tip: Oid, filter: string | undefined): Promise<void> {
    const had = this.#lastFullCommit ? [this.#lastFullCommit] : [];
    const haves = new Haves(new CommitCache(this.objects, had), had, new Set());
    const shallowOptions = source.canDeepen ? { deepen: { depth: 1 }, shallow: new Set(had) } : {};
    // Only for a thin pack does git leave out of a snapshot what an earlier one holds, and
    // dulwich sends no other kind.
    await this.#fetch(source, { wants: [tip], haves, filter, thin: true, ...shallowOptions });
    if (filter !== "tree:0") this.#lastFullCommit = tip;
  }

  async #fetch(source: PackSource, request: PackRequest): Promise<void> {
    const options = { skipBlobs: true, known: this.objects.own };
    const received = await source.fetchPack(
      request,
      (pack) =>
        unpackInMemory(this.#context, source.hash, pack, options).catch(rethrowAsTransferError),
    );
    for (const [oid, object] of received) this.objects.put(oid, object);
  }
}
