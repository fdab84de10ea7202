import { join } from "@std/path";
import { collectBytes, concatBytes } from "../../base/bytes.ts";
import { corrupt } from "../../base/error.ts";
import { LARGE_BLOB } from "../../base/limits.ts";
import type { HashAlgorithm, Oid } from "../../format/hash.ts";
import {
  encodeObjectHeader,
  MAX_OBJECT_HEADER,
  type ObjectStream,
  parseObjectHeader,
  type RawObject,
} from "../../format/object/object.ts";
import { deflateChunks, inflateChunks, tryInflate, uncompressed } from "../../format/zlib.ts";
import { listDirectory, readAt, readChunks, stat } from "../../system/files.ts";
import { PendingFile } from "../../system/pending_file.ts";
import { openFile } from "../../system/syscalls.ts";
import { READ_ONLY } from "../pack/writer.ts";

const SMALL_FILE = 256 * 1024;
/** A file takes a block of 4 KiB on disk however short it is, so below this, deflating saves nothing. */
const WITHIN_ONE_BLOCK = 4000;

/** The objects of one directory that have a file each, at `<first two digits>/<the rest>`. */
export class LooseObjects {
  readonly directory: string;
  readonly #hash: HashAlgorithm;

  constructor(directory: string, hash: HashAlgorithm) {
    this.directory = directory;
    this.#hash = hash;
  }

  path(oid: Oid): string {
    return `${this.directory}/${oid.slice(0, 2)}/${oid.slice(2)}`;
  }

  /**
   * Whether the object has a file. An empty one, which git can leave after a power cut, does not
   * count.
   */
  has(oid: Oid): boolean {
    return Boolean(stat(this.path(oid))?.size);
  }

  /** The ids that start with these two digits. */
  list(digits: string): Oid[] {
    return listDirectory(join(this.directory, digits))
      .map(({ name }) => digits + name)
      .filter((oid) => this.#hash.isOid(oid));
  }

  all(): Oid[] {
    return listDirectory(this.directory).flatMap(({ name }) =>
      name.length === 2 ? this.list(name) : []
    );
  }

  /** Reads a small, intact object in one step. On `undefined`, use `open`. */
  readQuickly(oid: Oid): RawObject | undefined {
    using file = openFile(this.path(oid));
    const { size: stored } = file.statSync();
    const bytes = stored <= SMALL_FILE && tryInflate(readAt(file, 0, stored), LARGE_BLOB);
    if (!bytes) return undefined;
    const { type, size, end } = parseObjectHeader(bytes, `the loose object '${this.path(oid)}'`);
    return size === bytes.length - end ? { type, data: bytes.subarray(end) } : undefined;
  }

  async stream(oid: Oid): Promise<ObjectStream> {
    const small = this.readQuickly(oid);
    if (!small) return await this.open(oid);
    return { type: small.type, size: small.data.length, chunks: [small.data] };
  }

  /** Opens an object. The caller ends `chunks`, by reading them all or with `return`. */
  async open(oid: Oid): Promise<ObjectStream & { chunks: AsyncGenerator<Uint8Array> }> {
    const what = `the loose object '${this.path(oid)}'`;
    const inflated = inflateChunks(readChunks(this.path(oid)), what);
    let start = new Uint8Array();

    async function* contents(): AsyncGenerator<Uint8Array> {
      try {
        while (!start.includes(0) && start.length < MAX_OBJECT_HEADER) {
          const { done, value } = await inflated.next();
          if (done) break;
          start = concatBytes([start, value]);
        }
        const { size, end } = parseObjectHeader(start, what);
        // A first pause, so that `return` reaches the `finally` below even if nothing is read.
        yield new Uint8Array();
        let length = start.length - end;
        if (length <= size) yield start.subarray(end);
        for await (const chunk of inflated) {
          if ((length += chunk.length) > size) break;
          yield chunk;
        }
        if (length !== size) throw corrupt(what, "its size is not the declared one");
      } finally {
        await inflated.return(undefined);
      }
    }

    const chunks = contents();
    await chunks.next();
    const { type, size } = parseObjectHeader(start, what);
    return { type, size, chunks };
  }

  /** Stores an object whose id is known once its chunks have been read. */
  async write(object: ObjectStream, identify: () => Oid | undefined): Promise<void> {
    async function* withHeader(): AsyncGenerator<Uint8Array> {
      yield encodeObjectHeader(object.type, object.size);
      yield* object.chunks;
    }
    using file = PendingFile.create(this.directory, "tmp_obj_", READ_ONLY);
    if (object.size <= WITHIN_ONE_BLOCK) file.write(uncompressed(await collectBytes(withHeader())));
    else for await (const chunk of deflateChunks(withHeader())) file.write(chunk);
    const oid = identify();
    if (oid !== undefined) file.commitAs(this.path(oid));
  }
}
