/** A sequence of byte chunks. A consumer may keep a chunk, so a producer never reuses one. */
export type Chunks = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

export function concatBytes(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

export async function collectBytes(chunks: Chunks): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  for await (const chunk of chunks) parts.push(chunk);
  return parts.length === 1 ? parts[0] : concatBytes(parts);
}

export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Web APIs refuse shared memory by type; gitsnap never uses any. */
export function unshared(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  return bytes as Uint8Array<ArrayBuffer>;
}

/**
 * Frees the whole buffer behind `bytes` now. The collector is slow to free large ones: hundreds of
 * megabytes of them would pile up.
 */
export function free(bytes: Uint8Array): void {
  unshared(bytes).buffer.transfer(0);
}
