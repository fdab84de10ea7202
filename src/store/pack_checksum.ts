import type { HashAlgorithm } from "../format/hash.ts";
import { encodePackHeader } from "../format/pack.ts";
import type { Context } from "../system/context.ts";
import type { PendingFile } from "../system/pending_file.ts";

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
  file.seekSync(0, Deno.SeekMode.Start);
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
