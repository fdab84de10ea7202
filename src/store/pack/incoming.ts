/**
 * Takes in a pack from elsewhere: writes it to a temporary file while scanning it, resolves its
 * deltas, and completes it if it is thin, that is, if it builds on objects that only we have.
 * The repository sees none of it until `install`, so a pack that fails a check leaves no trace.
 *
 * @module
 */
import { join } from "@std/path";
import { type Chunks, concatBytes } from "../../base/bytes.ts";
import { corrupt } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { addLink, LinkCollector, type Links } from "../../format/object/links.ts";
import type { ObjectType } from "../../format/object/object.ts";
import { encodePackIndex } from "../../format/pack/idx.ts";
import { encodeEntryHeader } from "../../format/pack/pack.ts";
import { crc32, deflate } from "../../format/zlib.ts";
import type { Context } from "../../system/context.ts";
import { readChunks } from "../../system/files.ts";
import { WorkerPool } from "../../system/parallel.ts";
import { PendingFile } from "../../system/pending_file.ts";
import { seek } from "../../system/syscalls.ts";
import { DeltaTree, type IdentifiedEntry } from "./delta_tree.ts";
import { type Resolved, resolveDeltasTask, type ResolveJob } from "./resolve_deltas_task.ts";
import { type ObjectStore, PACK_THRESHOLD } from "../objects/object_store.ts";
import { addCompanion } from "./files.ts";
import { RECEIVED_PACK, type ScannedEntry, scanPack } from "./scan.ts";
import { completePack, installPack, READ_ONLY } from "./writer.ts";
import { unpackInMemory } from "./in_memory.ts";

/**
 * A pack of few objects, up to this many bytes in all, is stored loose so that packs do not pile
 * up.
 */
const LOOSE_BYTES = 4 * 1024 * 1024;
/** The scan starts one worker thread per this many deltas, so that they are ready when it ends. */
const DELTAS_PER_THREAD = 2000;

/** A pack on its way into a repository. Hold it with `using`. */
export class IncomingPack implements Disposable {
  /** The objects in the pack. */
  readonly types = new Map<Oid, ObjectType>();
  readonly #objects: ObjectStore;
  readonly #context: Context;
  readonly #shallow: ReadonlySet<Oid>;
  readonly #file: PendingFile;
  readonly #collector: LinkCollector;
  readonly #workers: WorkerPool<ResolveJob, Resolved>;
  readonly #deltaTree = new DeltaTree();
  readonly #crcs: number[] = [];
  /**
   * The entries with known ids. Bases precede their deltas, so of two copies of an object the index
   * finds one that can be built.
   */
  readonly #identified: IdentifiedEntry[] = [];
  #resolvedCount = 0;
  #checksum = "";

  /** The parents of `shallow` commits are not expected. */
  constructor(objects: ObjectStore, context: Context, shallow: ReadonlySet<Oid> = new Set()) {
    this.#objects = objects;
    this.#context = context;
    this.#shallow = shallow;
    this.#workers = new WorkerPool(context, resolveDeltasTask);
    this.#collector = new LinkCollector(objects.hash, shallow);
    this.#file = PendingFile.create(join(objects.directory, "pack"), "tmp_pack_", READ_ONLY);
  }

  /** Reads the whole pack, and verifies all that can be verified from within it. */
  async receive(chunks: Chunks): Promise<void> {
    using _workers = this.#workers;
    const file = this.#file;
    async function* saved(): AsyncGenerator<Uint8Array> {
      for await (const chunk of chunks) {
        file.write(chunk);
        yield chunk;
      }
    }
    const { hash } = this.#objects;
    const visit = (entry: ScannedEntry) => this.#visit(entry);
    const { checksum, end } = await scanPack(this.#context, hash, saved(), visit);
    this.#checksum = checksum;
    this.#deltaTree.endAt(end);
    await this.#resolve(this.#identified.slice(), () => false);
    if (this.#identified.length < this.#crcs.length) await this.#completeThinPack(end);
    if (this.#identified.length < this.#crcs.length) {
      throw corrupt(RECEIVED_PACK, "it holds deltas whose base is missing");
    }
  }

  /** What the pack's objects name and the pack does not hold. */
  outsideLinks(): Links {
    const outside: Links = new Map();
    for (const [oid, named] of this.#collector.links) {
      const type = this.types.get(oid);
      if (type === undefined) outside.set(oid, named);
      else if (type !== named) {
        throw corrupt(RECEIVED_PACK, `the ${type} ${oid} is named as a ${named}`);
      }
    }
    return outside;
  }

  /** Makes the objects part of the repository. A `promisor` pack vouches for what it leaves out. */
  async install(options: { promisor?: boolean; keepPacked?: boolean } = {}): Promise<void> {
    const { hash, directory } = this.#objects;
    const entries = this.#identified;
    if (entries.length === 0) return;
    const isSmall = entries.length < PACK_THRESHOLD &&
      entries.reduce((bytes, { size }) => bytes + size, 0) <= LOOSE_BYTES;
    if (isSmall && !options.promisor && !options.keepPacked) {
      const chunks = readChunks(this.#file.path);
      const quiet = this.#context.with({ onProgress: undefined });
      return await this.#objects.writeAll(await unpackInMemory(quiet, hash, chunks));
    }
    const packs = join(directory, "pack");
    if (options.promisor) addCompanion(join(packs, `pack-${this.#checksum}.pack`), "promisor");
    const { offsets } = this.#deltaTree;
    const index = encodePackIndex(
      {
        ids: Uint8Array.fromHex(entries.map(({ oid }) => oid).join("")),
        offsets: entries.map(({ position }) => offsets[position]),
        crcs: entries.map(({ position }) => this.#crcs[position]),
      },
      this.#checksum,
      hash,
    );
    installPack(packs, this.#checksum, this.#file, index);
    this.#objects.rescan();
  }

  [Symbol.dispose](): void {
    this.#file[Symbol.dispose]();
  }

  #visit(entry: ScannedEntry): void {
    const whole = this.#add(entry);
    if (whole) {
      const { oid, type } = whole;
      this.types.set(oid, type);
      if (entry.data) this.#collector.add(oid, { type, data: entry.data });
    } else if (this.#deltaTree.deltaCount % DELTAS_PER_THREAD === 0) {
      this.#workers.growTo(1 + this.#deltaTree.deltaCount / DELTAS_PER_THREAD);
    }
  }

  #add(entry: ScannedEntry): IdentifiedEntry | undefined {
    const { oid, header: { type, size } } = entry;
    const position = this.#deltaTree.add(entry);
    this.#crcs.push(entry.crc);
    if (!oid) return undefined;
    this.#identified.push({ position, oid, type: type as ObjectType, size });
    return this.#identified.at(-1);
  }

  async #resolve(roots: IdentifiedEntry[], isDone: (base: Oid) => boolean): Promise<void> {
    const common = {
      path: this.#file.path,
      format: this.#objects.hash.name,
      tables: this.#deltaTree.tables(isDone),
      shallow: this.#shallow,
    };
    const jobs = this.#deltaTree.batches(roots).map((roots) => ({ ...common, roots }));
    const total = this.#deltaTree.deltaCount;
    for await (const { deltas, links } of this.#workers.run(jobs)) {
      for (const delta of deltas) {
        this.#identified.push(delta);
        this.types.set(delta.oid, delta.type);
      }
      for (const [oid, type] of links) {
        if (this.types.get(oid) !== type) addLink(this.#collector.links, oid, type);
      }
      this.#resolvedCount += deltas.length;
      this.#context.progress({ phase: "Resolving deltas", done: this.#resolvedCount, total });
    }
  }

  /** Appends the missing bases from the repository, since a stored pack must stand alone. */
  async #completeThinPack(end: number): Promise<void> {
    const objects = this.#objects;
    const { file } = this.#file;
    const missingBases = [...this.#deltaTree.refDeltaBases].filter((oid) => !this.types.has(oid));
    const roots: IdentifiedEntry[] = [];
    // In a partial clone, a base may be a promised object that is not here yet. A base that is
    // itself an unresolved delta of this pack is then fetched needlessly, which does no harm.
    await objects.prefetch(missingBases);
    file.truncateSync(end);
    seek(file, end);
    for (const oid of missingBases.filter((oid) => objects.has(oid))) {
      const { type, data } = await objects.read(oid);
      const header = { type, size: data.length };
      const bytes = concatBytes([encodeEntryHeader(header), deflate(data)]);
      this.#file.write(bytes);
      roots.push(this.#add({ header, oid, offset: end, crc: crc32(bytes) })!);
      this.#deltaTree.endAt(end += bytes.length);
    }
    await this.#resolve(roots, (base) => this.types.has(base));
    this.#checksum = await completePack(this.#context, objects.hash, this.#file, this.#crcs.length);
  }
}
