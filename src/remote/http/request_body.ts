import { type Chunks, concatBytes, unshared } from "../../base/bytes.ts";
import type { Context } from "../../system/context.ts";
import type { Spool } from "../../system/spool.ts";

/** A finished request body. Hosts hang up on one that pauses, and it may have to be sent twice. */
export interface RequestBody {
  size: number;
  /** The body for one `fetch`. A stream reports how many bytes have been taken from it. */
  open(onSent: (bytes: number) => void): Uint8Array<ArrayBuffer> | ReadableStream<Uint8Array>;
}

export function wholeBody(bytes: Uint8Array): RequestBody {
  return { size: bytes.length, open: () => unshared(bytes) };
}

/**
 * `fetch` gives only bytes a Content-Length, but holds them about three times over. So a body goes
 * as bytes while `spool` keeps it in memory, and else as a stream.
 */
export async function spooledBody(
  context: Context,
  spool: Spool,
  chunks: Chunks,
): Promise<RequestBody> {
  for await (const chunk of chunks) {
    spool.write(chunk);
    await context.checkpoint();
  }
  const { size, read } = spool.end();
  function* counted(onSent: (bytes: number) => void): Generator<Uint8Array> {
    let sent = 0;
    for (const chunk of read()) {
      yield chunk;
      onSent(sent += chunk.length);
    }
  }
  return {
    size,
    open: (onSent) =>
      spool.hasFile ? ReadableStream.from(counted(onSent)) : concatBytes([...read()]),
  };
}
