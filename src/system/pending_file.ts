import { join } from "@std/path";
import { GitsnapError } from "../base/error.ts";
import { encodeText } from "../base/text.ts";
import { onInterrupt } from "./cleanup.ts";
import { isAlreadyExistsError } from "./errors.ts";
import { makingDirectory, remove, rename, sleepSync, writeAll } from "./files.ts";
import { IS_WINDOWS } from "./platform.ts";
import { share } from "./sharing.ts";

/**
 * A file that takes its real name only once it is complete and on disk: write, fsync, rename.
 * Hold it with `using`: unless it was committed, it is removed, also on an interrupt.
 */
export class PendingFile implements Disposable {
  readonly path: string;
  #file: Deno.FsFile | undefined;
  #unregisterCleanup: (() => void) | undefined;

  /** Creates the file, and fails if `path` is taken: see `isAlreadyExistsError`. */
  protected constructor(path: string, mode?: number) {
    this.path = path;
    const unregister = onInterrupt(() => this[Symbol.dispose]());
    try {
      const options = { read: true, write: true, createNew: true, mode };
      this.#file = makingDirectory(path, () => Deno.openSync(path, options));
    } catch (error) {
      unregister();
      throw error;
    }
    this.#unregisterCleanup = unregister;
  }

  /** A new file in `directory`. With a prefix of `tmp_`, `git gc` clears what a crash leaves. */
  static create(directory: string, prefix: string, mode?: number): PendingFile {
    const unique = crypto.getRandomValues(new Uint8Array(6)).toHex();
    return new PendingFile(join(directory, prefix + unique), mode);
  }

  /** The open file, for seeking and reading back. */
  get file(): Deno.FsFile {
    if (!this.#file) throw new Error(`'${this.path}' is already closed`);
    return this.#file;
  }

  write(content: Uint8Array | string): this {
    writeAll(this.file, typeof content === "string" ? encodeText(content) : content);
    return this;
  }

  /** Forces the content to disk and frees the descriptor. */
  seal(): void {
    this.#file?.syncSync();
    this.close();
  }

  /** Frees the descriptor, and keeps the file for now. */
  close(): void {
    this.#file?.close();
    this.#file = undefined;
  }

  reopen(): this {
    this.#file ??= Deno.openSync(this.path, { append: true });
    return this;
  }

  commitAs(destination: string): void {
    this.seal();
    this.setPermissions();
    makingDirectory(destination, () => rename(this.path, destination));
    this.#forget();
  }

  protected setPermissions(): void {
    share(this.path);
  }

  [Symbol.dispose](): void {
    if (!this.#unregisterCleanup) return;
    this.close();
    this.#forget();
    remove(this.path);
  }

  #forget(): void {
    this.#unregisterCleanup?.();
    this.#unregisterCleanup = undefined;
  }
}

/**
 * Git's lock: whoever creates `<file>.lock` may change `<file>`, and does so by writing the new
 * content into the lock and renaming it.
 */
export class LockFile extends PendingFile {
  readonly #mode: number | undefined;

  private constructor(path: string, mode?: number) {
    super(path, mode);
    this.#mode = mode;
  }

  /**
   * Waits up to `timeout` milliseconds for another holder to finish. With a `mode`, the file gets
   * exactly that mode, whatever the umask and `core.sharedRepository`.
   */
  static acquire(target: string, timeout = 0, mode?: number): LockFile {
    const path = `${target}.lock`;
    const deadline = performance.now() + timeout;
    while (true) {
      try {
        return new LockFile(path, mode);
      } catch (error) {
        if (!isAlreadyExistsError(error)) throw error;
        if (performance.now() < deadline) sleepSync(1 + Math.random() * 10);
        else throw lockIsHeld(path);
      }
    }
  }

  commit(): void {
    this.commitAs(this.path.slice(0, -".lock".length));
  }

  protected override setPermissions(): void {
    if (this.#mode === undefined) return super.setPermissions();
    const differs = (Deno.statSync(this.path).mode! ^ this.#mode) & 0o777;
    if (differs && !IS_WINDOWS) Deno.chmodSync(this.path, this.#mode & 0o777);
  }
}

function lockIsHeld(path: string): GitsnapError {
  return new GitsnapError("locked", `unable to create '${path}': it already exists`, {
    hint: "Another git or gitsnap process seems to be running in this repository. " +
      "Wait for it to end; if none is running, remove that file.",
    data: { path },
  });
}

/** Replaces a whole file under its lock. */
export function replaceFile(path: string, content: Uint8Array | string): void {
  using lock = LockFile.acquire(path);
  lock.write(content).commit();
}
