/**
 * Turns files into blobs. A few small ones become loose objects, with no worker started and no
 * `node:` module loaded. More are read, hashed and deflated on all cores, straight into one pack,
 * whose entries a push can later copy as they are.
 *
 * @module
 */
import { collectBytes, free } from "../../base/bytes.ts";
import { LARGE_BLOB } from "../../base/limits.ts";
import type { HashAlgorithm, Oid } from "../../format/hash.ts";
import type { FileStat } from "../../format/index/file.ts";
import { hashObject } from "../../format/object/object.ts";
import { type ObjectStore, PACK_THRESHOLD } from "../../store/objects/object_store.ts";
import type { PackWriter } from "../../store/pack/writer.ts";
import { runInParallel } from "../../system/parallel.ts";
import { type LostLineEnd, needsPipeline } from "../convert/convert.ts";
import type { FilterHost } from "../convert/filter.ts";
import { readSourceFile, type SourceFile } from "./read_file.ts";
import { storeFilesTask, type StoreJob } from "./store_files_task.ts";
import { hashLargeFile } from "./store_large_file.ts";

/** Where files are read from. A `Worktree` is one; so is any directory. */
export interface FileOrigin extends FilterHost {
  top: string;
  hash: HashAlgorithm;
}

export interface StoredFile {
  oid: Oid;
  /** The state of the file while it had this content. */
  stat: FileStat;
  loses?: LostLineEnd;
}

/** Where pack entries go. */
export type EntrySink = Pick<PackWriter, "add" | "addChunks">;

interface PackTarget {
  pack: EntrySink;
  isStored(oid: Oid): boolean;
}

/** Up to this many bytes are done before a worker would have started. */
const WITHOUT_WORKERS = 4 * 1024 * 1024;
const BATCH_BYTES = { least: 512 * 1024, most: 2 * 1024 * 1024 };
const BATCH_FILES = 512;

/** Stores `files` in `objects`, or without that only hashes them. Results keep their order. */
export async function storeFiles(
  origin: FileOrigin,
  files: readonly SourceFile[],
  objects?: ObjectStore,
): Promise<StoredFile[]> {
  if (!files.some(needsPipeline)) return await storeOrdinary(origin, files, objects);
  const { storeConverted } = await import("./store_converted.ts");
  const converted = (await storeConverted(origin, files.filter(needsPipeline), objects)).values();
  const others = files.filter((file) => !needsPipeline(file));
  const ordinary = (await storeOrdinary(origin, others, objects)).values();
  return files.map((file) => (needsPipeline(file) ? converted : ordinary).next().value!);
}

/** Hashes `files`, which need no conversion, and gives `sink` their pack entries. */
export function packFiles(
  origin: FileOrigin,
  files: readonly SourceFile[],
  sink: EntrySink,
): Promise<StoredFile[]> {
  return storeInBulk(origin, files, { pack: sink, isStored: () => false });
}

/** The whole blob that one file would become. */
export async function readAsBlob(origin: FileOrigin, file: SourceFile): Promise<Uint8Array> {
  if (!needsPipeline(file)) return readSourceFile(origin.top, file).data;
  const { readConverted } = await import("./store_converted.ts");
  return await collectBytes(readConverted(origin, [file]));
}

async function storeOrdinary(
  origin: FileOrigin,
  files: readonly SourceFile[],
  objects?: ObjectStore,
): Promise<StoredFile[]> {
  if (files.length < PACK_THRESHOLD && totalSize(files) <= WITHOUT_WORKERS) {
    return await storeLoose(origin, files, objects);
  }
  if (!objects) return await storeInBulk(origin, files);
  let stored: StoredFile[] = [];
  await objects.writePack(async (pack) => {
    stored = await storeInBulk(origin, files, { pack, isStored: objects.storedTest() });
  });
  return stored;
}

async function storeLoose(
  { context, top, hash }: FileOrigin,
  files: readonly SourceFile[],
  objects?: ObjectStore,
): Promise<StoredFile[]> {
  const stored: StoredFile[] = [];
  for (const file of files) {
    await context.checkpoint();
    const { data, disk, loses } = readSourceFile(top, file);
    const oid = await (objects ? objects.write("blob", data) : hashObject(hash, "blob", data));
    stored.push({ oid, stat: disk.stat, loses });
  }
  return stored;
}

async function storeInBulk(
  origin: FileOrigin,
  files: readonly SourceFile[],
  target?: PackTarget,
): Promise<StoredFile[]> {
  const { context, top, hash } = origin;
  const stored = new Map<SourceFile, StoredFile>();
  const phase = target ? "Storing files" : "Hashing files";
  const report = (bytes?: number) =>
    context.progress({ phase, done: stored.size, total: files.length, bytes });

  const jobs = inBatches(files.filter((file) => !isLarge(file)))
    .map((files): StoreJob => ({ top, hash: hash.name, files, deflates: target !== undefined }));
  let finishedJobs = 0;
  for await (const batch of runInParallel(context, storeFilesTask, jobs)) {
    const sources = jobs[finishedJobs++].files;
    batch.files.forEach(({ oid, entryEnd, crc, disk, loses }, i) => {
      const entry = batch.entries.subarray(batch.files[i - 1]?.entryEnd ?? 0, entryEnd);
      if (target && !target.isStored(oid)) target.pack.add(oid, entry, crc);
      stored.set(sources[i], { oid, stat: (disk ?? sources[i].disk).stat, loses });
    });
    free(batch.entries);
    report();
  }

  for (const file of files.filter(isLarge)) {
    let read = 0;
    const { oid, loses, packEntry } = await hashLargeFile(origin, file, (n) => report(read += n));
    read = 0;
    if (target && !target.isStored(oid)) await target.pack.addChunks(oid, packEntry());
    stored.set(file, { oid, stat: file.disk.stat, loses });
    report();
  }
  return files.map((file) => stored.get(file)!);
}

function isLarge({ disk }: SourceFile): boolean {
  return disk.size > LARGE_BLOB;
}

function totalSize(files: readonly SourceFile[]): number {
  return files.reduce((sum, { disk }) => sum + disk.size, 0);
}

/** Batches are bounded by bytes, which is what bounds the memory of the whole run. */
function inBatches(files: readonly SourceFile[]): SourceFile[][] {
  const total = totalSize(files);
  // Threads finish together only if the work comes in many pieces.
  const share = Math.min(Math.max(total / 32, BATCH_BYTES.least), BATCH_BYTES.most);
  const limit = total <= WITHOUT_WORKERS ? total : share;
  const batches: SourceFile[][] = [];
  let bytes = Infinity;
  for (const file of files) {
    if (bytes + file.disk.size > limit || batches.at(-1)?.length === BATCH_FILES) {
      batches.push([]);
      bytes = 0;
    }
    batches.at(-1)!.push(file);
    bytes += file.disk.size;
  }
  return batches;
}
