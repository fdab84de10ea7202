import { join } from "@std/path";
import { ByteWriter } from "../../base/byte_writer.ts";
import type { Chunks } from "../../base/bytes.ts";
import type { HashAlgorithm, Oid } from "../../format/hash.ts";
import { encodePackIndex, type PackIndexEntry } from "../../format/pack/idx.ts";
import {
  encodeEntryHeader,
  encodePackHeader,
  type EntryHeader,
  PACK_HEADER_LENGTH,
} from "../../format/pack/pack.ts";
import { crc32 } from "../../format/zlib.ts";
import type { Context } from "../../system/context.ts";
import { lstat } from "../../system/files.ts";
import { PendingFile } from "../../system/pending_file.ts";
import { seek } from "../../system/syscalls.ts";

const BUFFER_BYTES = 1024 * 1024;
export const READ_ONLY = 0o444;

export interface NewEntry {
  header: EntryHeader;
  /** The entry's data, deflated. */
  data: Chunks;
}

/** Writes a new pack whose number of entries is not known in advance. Hold it with `using`. */
export class PackWriter implements Disposable {
  readonly #directory: string;
  readonly #hash: HashAlgorithm;
  readonly #context: Context;
  readonly #file: PendingFile;
  readonly #entries = new Map<Oid, PackIndexEntry>();
  readonly #buffer = new ByteWriter(2 * BUFFER_BYTES);
  #offset = 0;

  /** `directory` is a repository's `objects/pack`. */
  constructor(directory: string, hash: HashAlgorithm, context: Context) {
    this.#directory = directory;
    this.#hash = hash;
    this.#context = context;
    this.#file = PendingFile.create(directory, "tmp_pack_", READ_ONLY);
    this.#append(new Uint8Array(PACK_HEADER_LENGTH));
  }

  /** Where the next entry will start. */
  get offset(): number {
    return this.#offset;
  }

  offsetOf(oid: Oid): number | undefined {
    return this.#entries.get(oid)?.offset;
  }

  /** Adds a finished entry, header and deflated data, unless the object is already in. */
  add(oid: Oid, entry: Uint8Array, crc: number = crc32(entry)): void {
    if (this.#entries.has(oid)) return;
    this.#entries.set(oid, { oid, offset: this.#offset, crc });
    this.#append(entry);
  }

  /** As `add`, for an entry that is too large to hold. */
  async addChunks(oid: Oid, entry: Chunks): Promise<void> {
    if (this.#entries.has(oid)) return;
    const offset = this.#offset;
    let crc = 0;
    for await (const chunk of entry) {
      crc = crc32(chunk, crc);
      this.#append(chunk);
      await this.#context.checkpoint();
    }
    this.#entries.set(oid, { oid, offset, crc });
  }

  /** As `addChunks`, with the header apart from the deflated data. */
  addEntry(oid: Oid, { header, data }: NewEntry): Promise<void> {
    return this.addChunks(
      oid,
      (async function* () {
        yield encodeEntryHeader(header);
        yield* data;
      })(),
    );
  }

  /** Puts the pack in place and returns its path; with no entries, writes nothing. */
  async finish(): Promise<string | undefined> {
    if (this.#entries.size === 0) return undefined;
    this.#flush();
    const checksum = await completePack(this.#context, this.#hash, this.#file, this.#entries.size);
    const index = encodePackIndex([...this.#entries.values()], checksum, this.#hash);
    return installPack(this.#directory, checksum, this.#file, index);
  }

  [Symbol.dispose](): void {
    this.#file[Symbol.dispose]();
  }

  #append(bytes: Uint8Array): void {
    this.#offset += bytes.length;
    if (bytes.length >= BUFFER_BYTES) {
      this.#flush();
      this.#file.write(bytes);
    } else if (this.#buffer.bytes(bytes).length >= BUFFER_BYTES) this.#flush();
  }

  #flush(): void {
    this.#file.write(this.#buffer.finish());
    this.#buffer.length = 0;
  }
}

/** Gives a complete pack its name. Readers look for the index, so that comes last. */
export function installPack(
  directory: string,
  checksum: string,
  pack: PendingFile,
  index: Uint8Array,
): string {
  const stem = join(directory, `pack-${checksum}`);
  if (lstat(`${stem}.pack`) && lstat(`${stem}.idx`)) return `${stem}.pack`;
  using indexFile = PendingFile.create(directory, "tmp_idx_", READ_ONLY);
  indexFile.write(index).seal();
  pack.commitAs(`${stem}.pack`);
  indexFile.commitAs(`${stem}.idx`);
  return `${stem}.pack`;
}

const CHUNK_BYTES = 256 * 1024;

/**
 * Gives a pack whose entries are all written its header and its checksum, and returns that.
 * The count comes first in a pack and is known last, so hashing takes a second pass.
 */
export async function completePack(
  context: Context,
  hash: HashAlgorithm,
  pack: PendingFile,
  entryCount: number,
): Promise<string> {
  const { file } = pack;
  const header = encodePackHeader(entryCount);
  seek(file, 0);
  pack.write(header);
  const hasher = hash.createHasher().update(header);
  const chunk = new Uint8Array(CHUNK_BYTES);
  for (let count; (count = file.readSync(chunk)) !== null;) {
    hasher.update(chunk.subarray(0, count));
    await context.checkpoint();
  }
  const checksum = hasher.digest("hex");
  pack.write(Uint8Array.fromHex(checksum));
  return checksum;
}
