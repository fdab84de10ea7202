/**
 * Reads a remote's commits and trees with no repository, moving as little as the server allows:
 *
 *     "tree:0"      a commit alone; each tree is then asked for by id. GitHub allows no other depth
 *     "blob:none"   a commit and all its trees
 *     no filter     the whole snapshot, whose blobs are dropped as they stream by
 *
 * A server does not say which filters it takes, so each refusal moves one step down this list.
 * Files are then asked for by id or, where that is refused, come with the whole snapshot.
 *
 * @module
 */
import { hasCode } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { Mode } from "../../format/object/tree.ts";
import type { Version } from "../../history/diff/trees.ts";
import { findInTree } from "../../history/tree/files.ts";
import { CommitCache } from "../../history/walk/commit_cache.ts";
import { MemoryObjects, type Objects } from "../../store/objects/objects.ts";
import { unpackInMemory } from "../../store/pack/in_memory.ts";
import type { Context } from "../../system/context.ts";
import { isTransient } from "../retry.ts";
import { Haves } from "./negotiate.ts";
import { rethrowAsTransferError } from "./store_pack.ts";
import type { PackReceiver, PackRequest, PackSource } from "./types.ts";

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
        if (!filter || !isRefusal(error)) throw error;
        this.#filterIndex++;
      }
    }
  }

  /**
   * Fetches `tip` and the trees that have changed since the commit `since`, in one request instead
   * of one a level. After a lost race, that leaves other jobs less time to come first again.
   */
  async catchUp(source: PackSource, since: Oid, tip: Oid): Promise<void> {
    const { objects } = this;
    if (FILTERS[this.#filterIndex] !== "tree:0" || !objects.has(since) || objects.has(tip)) return;
    try {
      await this.#fetchSince(source, since, tip, "blob:none");
    } catch (error) {
      // `load` fetches whatever is missing.
      if (!isRefusal(error)) throw error;
    }
  }

  /** The file or directory at `path` in the commit `tip`. */
  async find(source: PackSource, tip: Oid, path: string): Promise<Version | undefined> {
    const objects = source.objects ?? this.objects;
    const load = (oid: Oid) => source.objects ? undefined : this.load(source, tip, [oid]);
    await load(tip);
    let found: Version | undefined = { mode: Mode.tree, oid: (await objects.readCommit(tip)).tree };
    for (const name of path === "" ? [] : path.split("/")) {
      if (found?.mode !== Mode.tree) return undefined;
      await load(found.oid);
      found = await findInTree(objects, found.oid, name);
    }
    return found;
  }

  /** Fetches a pack with `oid`, which is a blob or tree of the commit `tip`, and all below it. */
  async fetchContents<T>(
    source: PackSource,
    tip: Oid,
    oid: Oid,
    receive: PackReceiver<T>,
  ): Promise<T> {
    try {
      return await source.fetchPack({ wants: [oid], thin: true }, receive);
    } catch (error) {
      if (!isRefusal(error)) throw error;
      const deepen = source.canDeepen ? { depth: 1 } : undefined;
      return await source.fetchPack({ wants: [tip], thin: true, deepen }, receive);
    }
  }

  /** As `fetchContents`, into memory. */
  async readContents(source: PackSource, tip: Oid, oid: Oid): Promise<Objects> {
    if (source.objects) return source.objects;
    const received = await this.fetchContents(
      source,
      tip,
      oid,
      (pack) =>
        unpackInMemory(this.#context, source.hash, pack, { holdsLargeBlobs: true })
          .catch(rethrowAsTransferError),
    );
    const objects = new MemoryObjects(source.hash);
    for (const [oid, object] of received) objects.put(oid, object);
    return objects;
  }

  /** One small blob of the commit `tip`. If a whole snapshot must come, the rest is dropped. */
  async readBlob(source: PackSource, tip: Oid, oid: Oid): Promise<Uint8Array> {
    if (source.objects) return await source.objects.readBlob(oid);
    if (!this.objects.has(oid)) {
      const options = { skipBlobs: true, keeps: oid };
      const received = await this.fetchContents(
        source,
        tip,
        oid,
        (pack) =>
          unpackInMemory(this.#context, source.hash, pack, options).catch(rethrowAsTransferError),
      );
      const blob = received.get(oid) ?? await (await this.readContents(source, tip, oid)).read(oid);
      this.objects.put(oid, blob);
    }
    return await this.objects.readBlob(oid);
  }

  async #fetchCommit(source: PackSource, tip: Oid, filter: string | undefined): Promise<void> {
    await this.#fetchSince(source, this.#lastFullCommit, tip, filter);
    if (filter !== "tree:0") this.#lastFullCommit = tip;
  }

  async #fetchSince(
    source: PackSource,
    since: Oid | undefined,
    tip: Oid,
    filter: string | undefined,
  ): Promise<void> {
    const had = since ? [since] : [];
    const haves = new Haves(new CommitCache(this.objects, had), had, new Set());
    const shallowOptions = source.canDeepen ? { deepen: { depth: 1 }, shallow: new Set(had) } : {};
    // Only for a thin pack does git leave out of a snapshot what an earlier one holds, and
    // dulwich sends no other kind.
    await this.#fetch(source, { wants: [tip], haves, filter, thin: true, ...shallowOptions });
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

function isRefusal(error: unknown): boolean {
  return hasCode(error, "server_error", "protocol") && !isTransient(error);
}
