/** Streams files too large for memory: one pass hashes the blob, a second stores it if new. */
import type { Chunks } from "../../base/bytes.ts";
import type { HashAlgorithm, Oid } from "../../format/hash.ts";
import {
  encodeObjectHeader,
  hashObjectStream,
  type ObjectStream,
} from "../../format/object/object.ts";
import { encodeEntryHeader } from "../../format/pack/pack.ts";
import { deflateLarge } from "../../format/zlib.ts";
import type { Context } from "../../system/context.ts";
import { type LostLineEnd, streamToRepository } from "../convert/convert.ts";
import { changedWhileRead, openSourceFile, type SourceFile } from "./read_file.ts";

export interface LargeBlob {
  oid: Oid;
  loses?: LostLineEnd;
  /** Reads the file again, as a pack entry. Fails if it is no longer the blob that `oid` names. */
  packEntry(): Chunks;
}

/** `onRead` is told the size of each piece that is read, in every pass. */
export async function hashLargeFile(
  { context, top, hash }: { context: Context; top: string; hash: HashAlgorithm },
  { path, disk, conversion }: SourceFile,
  onRead: (bytes: number) => void,
): Promise<LargeBlob> {
  const { read } = openSourceFile({ context, top }, { path, disk }, onRead);

  async function* verified({ size, chunks }: ObjectStream): AsyncGenerator<Uint8Array> {
    const hasher = hash.createHasher().update(encodeObjectHeader("blob", size));
    for await (const chunk of chunks) {
      hasher.update(chunk);
      yield chunk;
    }
    if (hasher.digest("hex") !== oid) throw changedWhileRead(path);
  }

  async function* packEntry(): AsyncGenerator<Uint8Array> {
    const blob = open();
    yield encodeEntryHeader({ type: "blob", size: blob.size });
    yield* deflateLarge(verified(blob));
  }

  const { open, loses } = await streamToRepository(read, disk.size, conversion);
  const oid = await hashObjectStream(hash, open());
  return { oid, loses, packEntry };
}
