import type { Chunks } from "../base/bytes.ts";
import { LARGE_BLOB } from "../base/limits.ts";
import type { Context } from "./context.ts";
import { readChunks } from "./files.ts";
import { PendingFile } from "./pending_file.ts";
import { isGranted } from "./permissions.ts";
import { IS_WINDOWS } from "./platform.ts";

/** Bytes of a known size that can be read any number of times. */
export interface Rereadable {
  size: number;
  read(): Chunks;
}

export function rereadable(bytes: Uint8Array): Rereadable {
  return { size: bytes.length, read: () => [bytes] };
}

/**
 * Keeps streams until it is disposed of: in memory while they are small, then in one file. Where no
 * file may be written, all stays in memory.
 */
export class Spool implements Disposable {
  readonly #directory: string;
  #file: PendingFile | undefined;
  #inMemory = 0;
  #inFile = 0;
  /** The stream that is being written: its part in memory, and where the rest starts in the file. */
  #held: Uint8Array[] = [];
  #start = 0;

  /** Without a `directory`, the file goes into the system's temporary one. */
  constructor({ env }: Context, directory?: string) {
    this.#directory = directory ?? (env.TMPDIR || (IS_WINDOWS ? env.TEMP ?? "." : "/tmp"));
  }

  get hasFile(): boolean {
    return this.#file !== undefined;
  }

  /** Keeps `chunks` as one stream. Only one call may be under way at a time. */
  async add(chunks: Chunks): Promise<Rereadable> {
    // Drops what a stream that failed has left.
    this.end();
    for await (const chunk of chunks) this.write(chunk);
    return this.end();
  }

  /** Adds to the stream that `end` will give. The caller may use `chunk` again. */
  write(chunk: Uint8Array): void {
    const fits = this.#inFile === this.#start && this.#inMemory + chunk.length <= LARGE_BLOB;
    const file = fits ? undefined : this.#file ??= this.#createFile();
    if (file) {
      file.write(chunk);
      this.#inFile += chunk.length;
    } else {
      this.#held.push(chunk.slice());
      this.#inMemory += chunk.length;
    }
  }

  end(): { size: number; read(): Iterable<Uint8Array> } {
    const [held, path, start, end] = [this.#held, this.#file?.path, this.#start, this.#inFile];
    [this.#held, this.#start] = [[], end];
    function* read(): Generator<Uint8Array> {
      yield* held;
      if (end > start) yield* readChunks(path!, start, end);
    }
    return { size: held.reduce((sum, { length }) => sum + length, end - start), read };
  }

  #createFile(): PendingFile | undefined {
    const path = this.#directory;
    const isAllowed = (["read", "write"] as const).every((name) => isGranted({ name, path }));
    return isAllowed ? PendingFile.create(path, "tmp_spool_", 0o600) : undefined;
  }

  [Symbol.dispose](): void {
    this.#file?.[Symbol.dispose]();
  }
}
