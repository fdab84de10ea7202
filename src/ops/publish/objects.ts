import { collectBytes } from "../../base/bytes.ts";
import type { HashAlgorithm, Oid } from "../../format/hash.ts";
import type { ObjectInfo, ObjectStream, RawObject } from "../../format/object/object.ts";
import { MemoryObjects, type Objects } from "../../store/objects/objects.ts";

/** The objects of one attempt: new trees and commits, the source's files, and the remote's trees. */
export class PublishObjects extends MemoryObjects {
  readonly #blobs: ReadonlyMap<Oid, () => ObjectStream>;
  readonly #remote: Objects;
  readonly #load: (oids: Oid[]) => Promise<void>;

  /**
   * `load` fetches objects into `remote`. The files in `blobs` are read only when they are sent.
   */
  constructor(
    hash: HashAlgorithm,
    blobs: ReadonlyMap<Oid, () => ObjectStream>,
    remote: Objects,
    load: (oids: Oid[]) => Promise<void>,
  ) {
    super(hash, remote);
    this.#blobs = blobs;
    this.#remote = remote;
    this.#load = load;
  }

  override has(oid: Oid): boolean {
    return this.#blobs.has(oid) || super.has(oid);
  }

  override async read(oid: Oid): Promise<RawObject> {
    const blob = this.#blobs.get(oid)?.();
    if (blob) return { type: "blob", data: await collectBytes(blob.chunks) };
    await this.prefetch([oid]);
    return await super.read(oid);
  }

  override async info(oid: Oid): Promise<ObjectInfo> {
    // A large file of a local remote must not be read just to learn its size.
    return this.#blobs.get(oid)?.() ??
      await (this.#remote.has(oid) ? this.#remote.info(oid) : super.info(oid));
  }

  override async stream(oid: Oid): Promise<ObjectStream> {
    return this.#blobs.get(oid)?.() ?? await super.stream(oid);
  }

  override async prefetch(oids: Iterable<Oid>): Promise<void> {
    const missing = [...oids].filter((oid) => !this.has(oid));
    if (missing.length > 0) await this.#load(missing);
  }
}
