import type { Chunks } from "../base/bytes.ts";
import { LARGE_BLOB } from "../base/limits.ts";
import { onInterrupt } from "./cleanup.ts";
import { readChunks, removeAll } from "./files.ts";
import { PendingFile } from "./pending_file.ts";
import { makeTempDirectory } from "./syscalls.ts";

/** Bytes of a known size that can be read any number of times. */
export interface Rereadable {
  size: number;
  read(): Chunks;
}

export function rereadable(bytes: Uint8Array): Rereadable {
  return { size: bytes.length, read: () => [bytes] };
}

/** Keeps streams until it is disposed of: in memory while they are small, then in one file. */
export class Spool implements Disposable {
  readonly #directory: string | undefined;
  readonly #cleanup = new DisposableStack();
  #file: PendingFile | undefined;
  #inMemory = 0;
  #inFile = 0;

  /** Without a `directory`, the file goes into the system's temporary one. */
  constructor(directory?: string) {
    this.#directory = directory;
  }

  /** Reads `chunks` to their end. Only one call may be under way at a time. */
  async add(chunks: Chunks): Promise<Rereadable> {
    const held: Uint8Array[] = [];
    const start = this.#inFile;
    let size = 0;
    for await (const chunk of chunks) {
      size += chunk.length;
      if (this.#inFile === start && this.#inMemory + chunk.length <= LARGE_BLOB) {
        held.push(chunk.slice());
        this.#inMemory += chunk.length;
      } else {
        (this.#file ??= this.#createFile()).write(chunk);
        this.#inFile += chunk.length;
      }
    }
    const [path, end] = [this.#file?.path, this.#inFile];
    function* read(): Generator<Uint8Array> {
      yield* held;
      if (end > start) yield* readChunks(path!, start, end);
    }
    return { size, read };
  }

  #createFile(): PendingFile {
    const directory = this.#directory ?? makeTempDirectory("gitsnap-");
    if (!this.#directory) {
      this.#cleanup.defer(() => removeAll(directory));
      this.#cleanup.defer(onInterrupt(() => removeAll(directory)));
    }
    return this.#cleanup.use(PendingFile.create(directory, "tmp_spool_", 0o600));
  }

  [Symbol.dispose](): void {
    this.#cleanup.dispose();
  }
}
