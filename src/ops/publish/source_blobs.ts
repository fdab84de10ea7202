/** The blobs of the source's files, kept from one attempt to the next. */
import type { HashAlgorithm, Oid } from "../../format/hash.ts";
import type { ObjectStream } from "../../format/object/object.ts";
import { EntrySpool } from "../../store/pack/entry_spool.ts";
import type { PackItem, ReadyEntries } from "../../store/pack/pack_objects.ts";
import type { Context } from "../../system/context.ts";
import type { Content } from "./content.ts";

export class SourceBlobs implements Disposable {
  /** Reads each blob again from its file. */
  readonly openers: Map<Oid, () => ObjectStream> = new Map();
  readonly #context: Context;
  readonly #ids = new WeakMap<Content, Oid[]>();
  #spool: EntrySpool | undefined;
  #ready: ReadyEntries | undefined;

  constructor(context: Context) {
    this.#context = context;
  }

  /** The id of each file. If `areAllSent`, they are deflated in the same pass, and so read once. */
  async idsOf(content: Content, hash: HashAlgorithm, areAllSent: boolean): Promise<Oid[]> {
    let ids = this.#ids.get(content);
    if (ids) return ids;
    const spool = areAllSent && content.deflate ? this.#newSpool() : undefined;
    ids = (await content.hash(hash, spool)).map(({ oid, open }) => {
      this.openers.set(oid, open);
      return oid;
    });
    if (spool) this.#ready = spool.finish();
    this.#ids.set(content, ids);
    return ids;
  }

  /** The pack entries of those `items` that are files of `content`, made on all cores. */
  async entriesFor(
    content: Content,
    hash: HashAlgorithm,
    items: readonly PackItem[],
  ): Promise<ReadyEntries | undefined> {
    const ids = this.#ids.get(content);
    if (!content.deflate || !ids) return undefined;
    const wanted = new Set(items.map(({ oid }) => oid));
    // What was deflated early may since have been converted, or sent by another job.
    if (this.#ready?.oids.isSubsetOf(wanted)) return this.#ready;
    const spool = this.#newSpool();
    await content.deflate(hash, spool, (position) => wanted.has(ids[position]));
    this.#ready = spool.finish();
    // A file that has changed since it was hashed gave another blob, which `open` will report.
    return this.#ready.oids.isSubsetOf(wanted) ? this.#ready : undefined;
  }

  #newSpool(): EntrySpool {
    this[Symbol.dispose]();
    return this.#spool = new EntrySpool(this.#context);
  }

  [Symbol.dispose](): void {
    this.#spool?.[Symbol.dispose]();
    this.#ready = undefined;
  }
}
