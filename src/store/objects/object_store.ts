/**
 * The object database of a repository. `ObjectStore` looks an object up in the packs (`../pack/`)
 * and among the loose objects (`loose.ts`) of each directory that `alternates.ts` lists. It is the
 * on-disk kind of `Objects` (`objects.ts`), which also has a kind in memory. `quarantine.ts` holds
 * received objects until they are accepted, `check.ts` looks for faults in them, and `abbrev.ts`
 * shortens and expands ids.
 *
 * @module
 */
import { join } from "@std/path";
import { collectBytes, concatBytes } from "../../base/bytes.ts";
import { type GitsnapError, hasCode } from "../../base/error.ts";
import { enforceLimit, LARGE_BLOB, LIMITS } from "../../base/limits.ts";
import type { Allocate } from "../../base/scratch.ts";
import type { HashAlgorithm, Oid } from "../../format/hash.ts";
import {
  encodeObjectHeader,
  hashObject,
  type ObjectInfo,
  type ObjectStream,
  type ObjectType,
  type RawObject,
} from "../../format/object/object.ts";
import type { PackIndexEntry } from "../../format/pack/idx.ts";
import { encodeEntryHeader } from "../../format/pack/pack.ts";
import { deflate } from "../../format/zlib.ts";
import type { Context } from "../../system/context.ts";
import { isAbsentError, unlessAbsent } from "../../system/errors.ts";
import { listDirectory, stat } from "../../system/files.ts";
import { touch } from "../../system/syscalls.ts";
import { Pack, PackResources } from "../pack/reader.ts";
import { PackWriter } from "../pack/writer.ts";
import { objectDirectories } from "./alternates.ts";
import { LooseObjects } from "./loose.ts";
import { missingObject, Objects } from "./objects.ts";

/** From this many new objects on, one pack is quicker than a file and an fsync for each. */
export const PACK_THRESHOLD = 24;

export interface PackedObject extends PackIndexEntry {
  pack: Pack;
}

/** A repository's objects: loose and packed, in its own directory and in its alternates. */
export class ObjectStore extends Objects {
  /** The repository's own `objects` directory, where all writes go. */
  readonly directory: string;
  /** Set in a partial clone: gets objects from the remote that promised them. */
  fetchMissing: ((oids: Oid[]) => Promise<void>) | undefined;
  /** The errors of the packs that the last `rescan` could not open. */
  unreadablePacks: GitsnapError[] = [];
  readonly #context: Context;
  readonly #alternates: readonly string[];
  readonly #resources = new PackResources();
  readonly #freshened = new Set<string>();
  #loose: LooseObjects[] | undefined;
  #packs: Pack[] | undefined;
  #packsSeenAt: string | undefined;

  /** `alternates` are object directories to read too, besides those in `info/alternates`. */
  constructor(directory: string, hash: HashAlgorithm, context: Context, alternates: string[] = []) {
    super(hash);
    this.#alternates = alternates;
    this.directory = directory;
    this.#context = context;
  }

  /** The loose objects of each directory, the repository's own first. */
  get loose(): readonly LooseObjects[] {
    return this.#loose ??= objectDirectories(this.directory, this.#alternates, this.#context)
      .map((directory) => new LooseObjects(directory, this.hash));
  }

  get packs(): readonly Pack[] {
    return this.#packs ?? this.rescan();
  }

  /** Looks again for packs, after this or another process has added or removed some. */
  rescan(): readonly Pack[] {
    const known = new Map(this.#packs?.map((pack) => [pack.path, pack]));
    this.#packsSeenAt = this.#packDirectoryTimes();
    this.unreadablePacks = [];
    const packs: Pack[] = [];
    for (const { directory } of this.loose) {
      for (const { name } of listDirectory(join(directory, "pack"))) {
        if (!name.endsWith(".idx")) continue;
        const path = join(directory, "pack", name.replace(/idx$/, "pack"));
        try {
          packs.push(known.get(path) ?? new Pack(path, this.hash, this.#resources));
        } catch (error) {
          // One bad pack must not hide the others. It is reported when an object turns out missing.
          if (hasCode(error, "corrupt", "unsupported")) this.unreadablePacks.push(error);
          else if (!isAbsentError(error)) throw error;
        }
      }
    }
    return this.#packs = packs.sort((a, b) => b.index.count - a.index.count);
  }

  findPacked(oid: Oid): PackedObject | undefined {
    try {
      for (const pack of this.packs) {
        const entry = pack.index.find(oid);
        if (entry) return { oid, offset: entry.offset, crc: entry.crc, pack };
      }
    } catch (error) {
      if (!isAbsentError(error)) throw error;
      this.rescan();
      return this.findPacked(oid);
    }
  }

  has(oid: Oid): boolean {
    return this.#locate(oid) !== undefined;
  }

  async read(oid: Oid): Promise<RawObject> {
    if (oid === this.hash.emptyTree) return { type: "tree", data: new Uint8Array() };
    return await this.#access(oid, ({ pack, offset }) => pack.read(offset), async (loose) => {
      const small = loose.readQuickly(oid);
      if (small) return small;
      const { type, size, chunks } = await loose.open(oid);
      if (size > LIMITS.objectInMemory) await chunks.return(undefined);
      enforceLimit("the size of an object that is read whole", size, LIMITS.objectInMemory);
      return { type, data: await collectBytes(chunks) };
    });
  }

  /** Reads a packed object that is not large. Any other gives `undefined`, and needs `stream`. */
  override readQuickly(oid: Oid, allocate: Allocate): RawObject | undefined {
    const location = this.findPacked(oid);
    return location && unlessAbsent(() => {
      const { pack, offset } = location;
      return pack.entry(offset).header.size > LARGE_BLOB ? undefined : pack.read(offset, allocate);
    });
  }

  override async info(oid: Oid): Promise<ObjectInfo> {
    if (oid === this.hash.emptyTree) return { type: "tree", size: 0 };
    return await this.#access(oid, ({ pack, offset }) => pack.info(offset), async (loose) => {
      const small = loose.readQuickly(oid);
      if (small) return { type: small.type, size: small.data.length };
      const { type, size, chunks } = await loose.open(oid);
      await chunks.return(undefined);
      return { type, size };
    });
  }

  override async stream(oid: Oid): Promise<ObjectStream> {
    if (oid === this.hash.emptyTree) return await super.stream(oid);
    const stream = await this.#access<ObjectStream | undefined>(
      oid,
      ({ pack, offset }) =>
        pack.entry(offset).header.size > LARGE_BLOB ? pack.stream(offset) : undefined,
      (loose) => loose.stream(oid),
    );
    return stream ?? await super.stream(oid);
  }

  override checkpoint(): Promise<void> | void {
    return this.#context.checkpoint();
  }

  override async prefetch(oids: Iterable<Oid>): Promise<void> {
    if (!this.fetchMissing) return;
    const missing = [...new Set(oids)].filter((oid) => !this.has(oid));
    if (missing.length > 0) await this.fetchMissing(missing);
  }

  async write(type: ObjectType, data: Uint8Array): Promise<Oid> {
    const oid = await hashObject(this.hash, type, data);
    await this.writeAll(new Map([[oid, { type, data }]]));
    return oid;
  }

  /** Stores objects whose ids are known: a few as loose files, many as one pack. */
  async writeAll(objects: ReadonlyMap<Oid, RawObject>): Promise<void> {
    const isStored = objects.size < PACK_THRESHOLD ? this.#freshen.bind(this) : this.storedTest();
    const unstored = [...objects].filter(([oid]) => !isStored(oid));
    if (unstored.length < PACK_THRESHOLD) {
      for (const [oid, { type, data }] of unstored) {
        await this.loose[0].write({ type, size: data.length, chunks: [data] }, () => oid);
      }
      return;
    }
    await this.writePack((pack) => {
      for (const [oid, { type, data }] of unstored) {
        pack.add(oid, concatBytes([encodeEntryHeader({ type, size: data.length }), deflate(data)]));
      }
    });
  }

  /** Stores a large object in one pass. `chunks` must come to exactly `size` bytes. */
  async writeStream(object: ObjectStream): Promise<Oid> {
    const hasher = this.hash.createHasher().update(encodeObjectHeader(object.type, object.size));
    const context = this.#context;
    async function* hashed(): AsyncGenerator<Uint8Array> {
      for await (const chunk of object.chunks) {
        hasher.update(chunk);
        await context.checkpoint();
        yield chunk;
      }
    }
    let oid = "";
    await this.loose[0].write({ ...object, chunks: hashed() }, () => {
      oid = hasher.digest("hex");
      return this.#freshen(oid) ? undefined : oid;
    });
    return oid;
  }

  /** Lets `fill` add entries to a new pack, then makes it part of the store. Returns its path. */
  async writePack(fill: (pack: PackWriter) => void | Promise<void>): Promise<string | undefined> {
    using pack = new PackWriter(join(this.directory, "pack"), this.hash, this.#context);
    await fill(pack);
    const path = await pack.finish();
    this.rescan();
    return path;
  }

  /** For bulk writes: a quick test of whether an object is stored and need not be written. */
  storedTest(): (oid: Oid) => boolean {
    const loose = new Set(this.loose.flatMap((directory) => directory.all()));
    return (oid) => (loose.has(oid) || this.findPacked(oid) !== undefined) && this.#freshen(oid);
  }

  close(): void {
    this.#resources.close();
  }

  /**
   * Whether an object that is about to be used again is stored. If so its file gets a new time,
   * so that a `gc` running meanwhile does not take it for old and unused.
   */
  #freshen(oid: Oid): boolean {
    const location = this.#locate(oid);
    if (!location) return false;
    const path = location instanceof LooseObjects ? location.path(oid) : location.pack.path;
    if (this.#freshened.has(path)) return true;
    // The objects of a cruft pack each have a time of their own, so one must be written again.
    if ("pack" in location && location.pack.isCruft) return false;
    try {
      const now = new Date();
      touch(path, now);
    } catch {
      return false;
    }
    if (!(location instanceof LooseObjects)) this.#freshened.add(path);
    return true;
  }

  #locate(oid: Oid): PackedObject | LooseObjects | undefined {
    const location = this.findPacked(oid) ?? this.loose.find((directory) => directory.has(oid));
    if (location || this.#packsSeenAt === this.#packDirectoryTimes()) return location;
    this.rescan();
    return this.findPacked(oid);
  }

  /** Reads from wherever the object is. A `gc` may move it meanwhile, so a miss looks again. */
  async #access<T>(
    oid: Oid,
    fromPack: (location: PackedObject) => T,
    fromLoose: (location: LooseObjects) => Promise<T>,
  ): Promise<T> {
    const turn = this.#context.checkpoint();
    if (turn) await turn;
    for (const beforeTry of ["nothing", "rescan", "fetch"]) {
      if (beforeTry === "fetch") await this.fetchMissing?.([oid]);
      if (beforeTry !== "nothing") this.rescan();
      try {
        const location = this.#locate(oid);
        if (location) {
          return location instanceof LooseObjects ? await fromLoose(location) : fromPack(location);
        }
      } catch (error) {
        if (!isAbsentError(error)) throw error;
      }
    }
    throw this.unreadablePacks[0] ?? missingObject(oid);
  }

  #packDirectoryTimes(): string {
    return this.loose.map(({ directory }) => stat(`${directory}/pack`)?.mtime?.getTime()).join();
  }
}
