import { join } from "@std/path";
import { ByteWriter } from "../../base/byte_writer.ts";
import type { Chunks } from "../../base/bytes.ts";
import { Column } from "../../base/column.ts";
import type { HashAlgorithm, Oid } from "../../format/hash.ts";
import { OidSet } from "../../format/oid_set.ts";
import { encodePackIndex } from "../../format/pack/idx.ts";
import {
  encodePackHeader,
  type EntryHeader,
  MAX_ENTRY_HEADER,
  PACK_HEADER_LENGTH,
  writeEntryHeader,
} from "../../format/pack/pack.ts";
import { crc32 } from "../../format/zlib.ts";
import type { Context } from "../../system/context.ts";
import { lstat } from "../../system/files.ts";
import { PendingFile } from "../../system/pending_file.ts";
import { seek } from "../../system/syscalls.ts";

const BUFFER_BYTES = 1024 * 1024;
const CHUNK_BYTES = 256 * 1024;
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
  readonly #oids: OidSet;
  /** Where each entry starts and its CRC, by its number in `#oids`. */
  readonly #offsets = new Column<number>();
  readonly #crcs = new Column<number>();
  readonly #header = new ByteWriter(2 * MAX_ENTRY_HEADER);
  readonly #buffer = new ByteWriter(2 * BUFFER_BYTES);
  #offset = 0;

  /** `directory` is a repository's `objects/pack`. */
  constructor(directory: string, hash: HashAlgorithm, context: Context) {
    this.#directory = directory;
    this.#hash = hash;
    this.#context = context;
    this.#oids = new OidSet(hash);
    this.#file = PendingFile.create(directory, "tmp_pack_", READ_ONLY);
    this.#append(new Uint8Array(PACK_HEADER_LENGTH));
  }

  /** Where the next entry will start. */
  get offset(): number {
    return this.#offset;
  }

  offsetOf(oid: Oid): number | undefined {
    const number = this.#oids.numberOf(oid);
    return number < 0 ? undefined : this.#offsets.at(number);
  }

  /** Adds a finished entry, header and deflated data, unless the object is already in. */
  add(oid: Oid, entry: Uint8Array, crc: number = crc32(entry)): void {
    if (this.#oids.has(oid)) return;
    this.#record(oid, this.#offset, crc);
    this.#append(entry);
  }

  /** As `add`, for an entry that is too large to hold. */
  addChunks(oid: Oid, entry: Chunks): Promise<void> {
    return this.#addParts(oid, new Uint8Array(), entry);
  }

  /** As `addChunks`, with the header apart from the deflated data. */
  addEntry(oid: Oid, { header, data }: NewEntry): Promise<void> {
    this.#header.length = 0;
    return this.#addParts(oid, writeEntryHeader(this.#header, header).finish(), data);
  }

  /** Puts the pack in place and returns its path; with no entries, writes nothing. */
  async finish(): Promise<string | undefined> {
    if (this.#oids.size === 0) return undefined;
    this.#flush();
    const checksum = await completePack(this.#context, this.#hash, this.#file, this.#oids.size);
    const columns = { ids: this.#oids.raw, offsets: this.#offsets, crcs: this.#crcs };
    const index = encodePackIndex(columns, checksum, this.#hash);
    return installPack(this.#directory, checksum, this.#file, index);
  }

  [Symbol.dispose](): void {
    this.#file[Symbol.dispose]();
  }

  async #addParts(oid: Oid, start: Uint8Array, rest: Chunks): Promise<void> {
    if (this.#oids.has(oid)) return;
    const offset = this.#offset;
    let crc = crc32(start);
    this.#append(start);
    for await (const chunk of rest) {
      crc = crc32(chunk, crc);
      this.#append(chunk);
      await this.#context.checkpoint();
    }
    this.#record(oid, offset, crc);
  }

  #record(oid: Oid, offset: number, crc: number): void {
    const number = this.#oids.add(oid);
    this.#offsets.set(number, offset);
    this.#crcs.set(number, crc);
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

/**
 * Gives a pack whose entries are all written its header and trailer, and returns its checksum.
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
