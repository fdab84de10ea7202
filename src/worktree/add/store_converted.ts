/** Stores the files that need the `Pipeline`, one after another on the main thread. */
import { collectBytes } from "../../base/bytes.ts";
import { LARGE_BLOB } from "../../base/limits.ts";
import type { Oid } from "../../format/hash.ts";
import { hashObject, hashObjectStream, type ObjectStream } from "../../format/object/object.ts";
import { encodeEntryHeader } from "../../format/pack/pack.ts";
import { deflateChunks } from "../../format/zlib.ts";
import { type ObjectStore, PACK_THRESHOLD } from "../../store/objects/object_store.ts";
import { Pipeline } from "../convert/pipeline.ts";
import { openSourceFile, type SourceFile } from "./read_file.ts";
import type { FileOrigin, StoredFile } from "./store_files.ts";

export async function storeConverted(
  origin: FileOrigin,
  files: readonly SourceFile[],
  objects?: ObjectStore,
): Promise<StoredFile[]> {
  const { context, hash } = origin;
  const stored: StoredFile[] = [];
  await using pipeline = new Pipeline(origin);

  async function storeEach(store: (open: () => ObjectStream) => Promise<Oid>): Promise<void> {
    for (const file of files) {
      const content = openSourceFile(origin, file);
      using blob = await pipeline.toRepository({ ...file, isStored: !!objects }, content);
      stored.push({ oid: await store(blob.open), stat: file.disk.stat, loses: blob.loses });
      context.progress({ phase: "Filtering content", done: stored.length, total: files.length });
    }
  }

  if (objects && files.length >= PACK_THRESHOLD) {
    const isStored = objects.storedTest();
    await objects.writePack((pack) =>
      storeEach(async (open) => {
        const oid = await hashObjectStream(hash, open());
        if (!isStored(oid) && pack.offsetOf(oid) === undefined) {
          await pack.addChunks(oid, packEntry(open()));
        }
        return oid;
      })
    );
  } else {
    await storeEach(async (open) => {
      const blob = open();
      if (blob.size > LARGE_BLOB) return objects?.writeStream(blob) ?? hashObjectStream(hash, blob);
      const data = await collectBytes(blob.chunks);
      return objects?.write("blob", data) ?? hashObject(hash, "blob", data);
    });
  }
  return stored;
}

async function* packEntry({ size, chunks }: ObjectStream): AsyncGenerator<Uint8Array> {
  yield encodeEntryHeader({ type: "blob", size });
  yield* deflateChunks(chunks);
}

/** The blobs that `files` would become, in their order. Nothing is stored. */
export async function* readConverted(
  origin: FileOrigin,
  files: readonly SourceFile[],
): AsyncGenerator<Uint8Array> {
  await using pipeline = new Pipeline(origin);
  for (const file of files) {
    yield await pipeline.toBlob({ ...file, isStored: false }, openSourceFile(origin, file));
  }
}
