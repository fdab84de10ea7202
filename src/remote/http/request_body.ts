import { type Chunks, concatBytes } from "../../base/bytes.ts";
import type { Context } from "../../system/context.ts";
import { readChunks } from "../../system/files.ts";
import { PendingFile } from "../../system/pending_file.ts";
import { isGranted } from "../../system/permissions.ts";
import { IS_WINDOWS } from "../../system/platform.ts";

/** `fetch` gives only bytes a Content-Length, and holds them about three times over. */
const MOST_IN_MEMORY = 16 * 1024 * 1024;

/** A finished request body. Hosts hang up on one that pauses, and it may have to be sent twice. */
export class RequestBody implements Disposable {
  size = 0;
  #parts: Uint8Array[] = [];
  #file: PendingFile | undefined;

  /** A body that is already whole stays in memory, as does any where no file may be written. */
  async fill(body: Uint8Array | Chunks, context: Context, directory?: string): Promise<void> {
    let mayUseFile = !(body instanceof Uint8Array);
    for await (const chunk of body instanceof Uint8Array ? [body] : body) {
      this.size += chunk.length;
      this.#parts.push(chunk);
      if (mayUseFile && this.size > MOST_IN_MEMORY) {
        const file = this.#file ??= createFile(directory ?? temporaryDirectory(context));
        if (file) this.#parts.splice(0).forEach((part) => file.write(part));
        else mayUseFile = false;
      }
      await context.checkpoint();
    }
    this.#file?.close();
  }

  /** The body for one `fetch`. A stream reports how many bytes have been taken from it. */
  open(onSent: (bytes: number) => void): Uint8Array<ArrayBuffer> | ReadableStream<Uint8Array> {
    if (!this.#file) return concatBytes(this.#parts);
    const { path } = this.#file;
    return ReadableStream.from(function* (): Generator<Uint8Array> {
      let sent = 0;
      for (const chunk of readChunks(path)) {
        yield chunk;
        onSent(sent += chunk.length);
      }
    }());
  }

  [Symbol.dispose](): void {
    this.#file?.[Symbol.dispose]();
  }
}

function temporaryDirectory({ env }: Context): string {
  return env.TMPDIR || (IS_WINDOWS ? env.TEMP ?? "." : "/tmp");
}

function createFile(path: string): PendingFile | undefined {
  const isAllowed = (["read", "write"] as const)
    .every((name) => isGranted({ name, path }));
  return isAllowed ? PendingFile.create(path, "tmp_request_", 0o600) : undefined;
}
