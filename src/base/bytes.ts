import { concat } from "@std/bytes/concat";

export { concat as concatBytes };
export { equals as equalBytes } from "@std/bytes/equals";

/** A sequence of byte chunks. A consumer may keep a chunk, so a producer never reuses one. */
export type Chunks = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

export async function collectBytes(chunks: Chunks): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  for await (const chunk of chunks) parts.push(chunk);
  return parts.length === 1 ? parts[0] : concat(parts);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Narrows the type for Web APIs, which refuse shared memory. `bytes` must not be shared. */
export function unshared(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  return bytes as Uint8Array<ArrayBuffer>;
}

/**
 * Frees the whole buffer behind `bytes` now. The collector is slow to free large ones: hundreds of
 * megabytes of them would pile up.
 */
export function free(bytes: ArrayBufferView): void {
  (bytes.buffer as ArrayBuffer).transfer(0);
}
