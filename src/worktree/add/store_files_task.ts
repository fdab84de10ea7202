/** The inner loop of a bulk add: read, hash and deflate a batch of files into pack entries. */
import { ByteWriter } from "../../base/byte_writer.ts";
import { free, unshared } from "../../base/bytes.ts";
import { scratchMemory } from "../../base/scratch.ts";
import { HASHES, type ObjectFormat, type Oid } from "../../format/hash.ts";
import { hashObjectSync } from "../../format/object/object.ts";
import { MAX_ENTRY_HEADER, writeEntryHeader } from "../../format/pack/pack.ts";
import { crc32, deflate, deflateBound, preloadZlib } from "../../format/zlib.ts";
import { defineTask, type Task } from "../../system/parallel.ts";
import type { LostLineEnd } from "../convert/convert.ts";
import type { DiskFile } from "../disk.ts";
import { readSourceFile, type SourceFile } from "./read_file.ts";

export interface StoreJob {
  top: string;
  hash: ObjectFormat;
  files: SourceFile[];
  /** Whether to make pack entries. Otherwise files are only hashed. */
  deflates: boolean;
}

export interface StoredBatch {
  /** `disk` is given only if the file had changed since its `lstat`. */
  files: { oid: Oid; entryEnd: number; crc: number; disk?: DiskFile; loses?: LostLineEnd }[];
  /** The files' pack entries, end to end. */
  entries: Uint8Array;
}

export const storeFilesTask: Task<StoreJob, StoredBatch> = defineTask({
  name: "store-files",
  moduleUrl: import.meta.url,
  prepare: preloadZlib,
  run: storeBatch,
  movable: ({ entries }) => [unshared(entries).buffer],
});

function storeBatch(job: StoreJob): StoredBatch {
  const bound = job.files.reduce((sum, { disk }) => sum + deflateBound(disk.size), 0);
  const largest = Math.max(...job.files.map(({ disk }) => disk.size));
  const contentMemory = scratchMemory();
  // Sized once and freed with the batch, so that one large file leaves nothing behind.
  using scratch = new DisposableStack();
  scratch.adopt(contentMemory(largest), free);
  const entries = new ByteWriter(job.deflates ? bound + MAX_ENTRY_HEADER : 0);
  const files = job.files.map((file) => {
    const { data, disk, loses } = readSourceFile(job.top, file, contentMemory);
    const oid = hashObjectSync(HASHES[job.hash], "blob", data);
    const start = entries.length;
    if (job.deflates) {
      writeEntryHeader(entries, { type: "blob", size: data.length });
      entries.bytes(deflate(data, { allocate: (size) => entries.room(size) }));
    }
    const crc = crc32(entries.finish().subarray(start));
    return {
      oid,
      entryEnd: entries.length,
      crc,
      disk: disk === file.disk ? undefined : disk,
      loses,
    };
  });
  return { files, entries: entries.finish() };
}
