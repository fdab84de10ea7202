/**
 * `system/` is the only code below the CLI that calls Deno. An operation gets its environment,
 * directory, progress and cancellation from the `Context` here, and the rest from:
 *
 * - Files: `syscalls.ts` has the bare calls, and `errors.ts` classifies what they throw. `files.ts`
 *   and `paths.ts` build on both. `pending_file.ts` has atomic writes and Git's lock files, with
 *   the permissions of `sharing.ts`. `spool.ts` keeps a stream for reading again, `file_window.ts`
 *   and `listing_cache.ts` save system calls, and `file_system_probe.ts` tries what a disk can do.
 * - Processes: `program.ts` runs others. `process.ts`, `platform.ts` and `permissions.ts` describe
 *   this one, and `cleanup.ts` undoes unfinished work on an interrupt.
 * - The network: `http_client.ts` makes the client that `fetch` takes.
 * - Windows and macOS: `environment.ts`, `file_names.ts`, `signals.ts` and `standard_streams.ts`
 *   hold what differs there. `git_installation.ts` finds the config and programs of the user's git.
 * - Threads: `parallel.ts` is the worker pool, and `gate.ts` stops workers before a cleanup.
 *
 * @module
 */
import { resolve } from "@std/path";
import { cancelled } from "../base/error.ts";
import { maskLogins } from "../base/mask.ts";
import { systemEnvironment } from "./environment.ts";
import { isGranted } from "./permissions.ts";

/** How far a long step has come. */
export interface Progress {
  /** What is being done, such as `"Writing objects"`. */
  phase: string;
  /** How many items are finished. */
  done: number;
  /** How many there are, when that is known. */
  total?: number;
  /** How many bytes have moved, for transfers. */
  bytes?: number;
}

/** Something that the user should read, though the operation goes on. */
export interface Notice {
  /** Who speaks: gitsnap itself, the server, or a program such as a hook. */
  kind: "warning" | "remote" | "program";
  /** One or more lines, without a final newline. */
  text: string;
}

/** The surroundings of an operation. Each one left out comes from the process, or is off. */
export interface ContextOptions {
  /** The directory that relative paths start from. */
  cwd?: string;
  /** The whole environment. Without it, the process's, where Deno may read that. */
  env?: Readonly<Record<string, string | undefined>>;
  /** Config that overrides every file, as `key=value`, like git's `-c`. */
  config?: readonly string[];
  /** Cancels the work with the code `aborted`. */
  signal?: AbortSignal;
  /** Called now and then during long steps. */
  onProgress?: (progress: Progress) => void;
  /** Called with warnings and with what servers and hooks say. */
  onNotice?: (notice: Notice) => void;
  /** Asks the user for a login. Without it nothing ever waits for input. */
  prompt?: (question: string, options: { secret: boolean }) => Promise<string | undefined>;
  /** Sends each HTTP request in place of the global `fetch`. It must not follow redirects. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
  /** @internal In a submodule, the one origin that may get a login or header meant for "the server". */
  loginOrigin?: string;
}

/** When `checkpoint` yields. The first time loads Deno's timers, which a short command is spared. */
const YIELD_MILLISECONDS = { first: 150, later: 20 };

/** What operations use in place of process globals, so that several can run side by side. */
export class Context {
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly config: readonly string[];
  readonly signal: AbortSignal | undefined;
  readonly prompt: ContextOptions["prompt"];
  /** The options of this context, to hand to an operation that opens no repository. */
  readonly options: ContextOptions;
  #nextYield = performance.now() + YIELD_MILLISECONDS.first;

  constructor(options: ContextOptions = {}) {
    this.env = systemEnvironment(options.env ?? processEnvironment());
    this.config = options.config ?? [];
    this.signal = options.signal;
    this.prompt = options.prompt;
    this.options = { ...options, env: this.env };
  }

  /** The working directory. It is read on demand, so work without files needs no permission. */
  get cwd(): string {
    return resolve(this.options.cwd ?? Deno.cwd());
  }

  /** A copy of this context with `changes` applied. */
  with(changes: ContextOptions): Context {
    return new Context({ ...this.options, ...changes });
  }

  /** Whether a login or header that names no server must be kept from `url`. */
  isForeignOrigin(url: URL): boolean {
    return (this.options.loginOrigin ?? url.origin) !== url.origin;
  }

  progress(progress: Progress): void {
    this.options.onProgress?.(progress);
  }

  notice(kind: Notice["kind"], text: string): void {
    this.options.onNotice?.({ kind, text: maskLogins(text) });
  }

  /**
   * Awaited in every long loop. File work is synchronous, so this gives the event loop a turn now
   * and then, which is when signals and cancellations arrive.
   */
  checkpoint(): Promise<void> | void {
    if (this.signal?.aborted) throw cancelled(this.signal.reason);
    if (performance.now() < this.#nextYield) return;
    return new Promise<void>((resume) => setImmediate(resume)).then(() => {
      this.#nextYield = performance.now() + YIELD_MILLISECONDS.later;
      return this.checkpoint();
    });
  }
}

function processEnvironment(): Record<string, string> {
  return isGranted({ name: "env" }) ? Deno.env.toObject() : {};
}
