/**
 * Spreads work over all cores. A task is a pure function in a module of its own; the calling
 * thread works too, so a small job finishes before any worker is needed, and a worker that cannot
 * start costs speed but nothing else.
 *
 * @module
 */
import { type ErrorCode, type ErrorDetails, GitsnapError, toGitsnapError } from "../base/error.ts";
import type { Context } from "./context.ts";

/** The tasks that exist. `src/workers.ts` maps each to its module, for the single-file bundle. */
export type TaskName = "store-files" | "stat-files" | "index-pack" | "write-files" | "find-deltas";

export interface Task<Job, Result> {
  name: TaskName;
  moduleUrl: string;
  /** Loads what `run` needs, before a worker says that it is ready. */
  prepare?(): void;
  run(job: Job): Result | Promise<Result>;
  /** The buffers of a result that can be transferred between threads instead of copied. */
  movable?(result: Result): ArrayBuffer[];
}

type Reply<Result> =
  | { ready: true }
  | { id: number; result: Result }
  | { id: number; code: ErrorCode; message: string; details: ErrorDetails };

interface WorkerScope {
  name?: string;
  onmessage: ((event: MessageEvent) => void) | null;
  postMessage(message: unknown, movable?: ArrayBuffer[]): void;
}

const NAME_PREFIX = "gitsnap:";
const MAX_THREADS = 8;
/** A worker holds spare jobs, so that it stays busy while the calling thread does one itself. */
const JOBS_PER_WORKER = 3;
/** How many results may wait for an earlier one, per thread. This bounds memory. */
const BACKLOG_PER_THREAD = 6;

const scope = globalThis as unknown as WorkerScope;

/** Whether this module is a file of its own, as each task's then is too. */
const IS_UNBUNDLED = /\/system\/parallel\.[jt]s([?#]|$)/.test(import.meta.url);
/** The library's bundle never calls `allowWorkersFromBundle`, so it is known by its file name. */
let isOwnBundle = /\/gitsnap-lib\.js([?#]|$)/.test(import.meta.url);

/**
 * A worker runs the whole file that holds its task. In an application's bundle that would start the
 * application again, so a bundle gets no workers until gitsnap's own entry point has called this.
 */
export function allowWorkersFromBundle(): void {
  isOwnBundle = true;
}

function holdsOnlyOurCode(moduleUrl: string): boolean {
  return isOwnBundle || (IS_UNBUNDLED && moduleUrl !== import.meta.url);
}

/** The task that this thread was started for, if it is one of our workers. */
export function assignedTask(): TaskName | undefined {
  if (!scope.name?.startsWith(NAME_PREFIX)) return undefined;
  return scope.name.slice(NAME_PREFIX.length) as TaskName;
}

/** Declares a task. In a worker that was started for it, this also begins to serve jobs. */
export function defineTask<Job, Result>(task: Task<Job, Result>): Task<Job, Result> {
  if (assignedTask() !== task.name) return task;
  scope.onmessage = async ({ data: { id, job } }: MessageEvent<{ id: number; job: Job }>) => {
    try {
      const result = await task.run(job);
      scope.postMessage({ id, result }, task.movable?.(result));
    } catch (error) {
      const { code, message, hint, data } = toGitsnapError(error);
      scope.postMessage({ id, code, message, details: { hint, data } });
    }
  };
  task.prepare?.();
  scope.postMessage({ ready: true });
  return task;
}

/** Runs `task` on each job and yields the results in order. One job alone starts no worker. */
export async function* runInParallel<Job, Result>(
  context: Context,
  task: Task<Job, Result>,
  jobs: readonly Job[],
): AsyncGenerator<Result> {
  using pool = new WorkerPool(context, task);
  yield* pool.run(jobs);
}

interface WorkerState {
  isReady: boolean;
  jobCount: number;
}

/** The threads for one task, for a caller that can start them before it has the jobs. */
export class WorkerPool<Job, Result> implements Disposable {
  readonly #context: Context;
  readonly #task: Task<Job, Result>;
  readonly #workers = new Map<Worker, WorkerState>();
  readonly #finished = new Map<number, Result>();
  #threads = 1;
  #failure: GitsnapError | undefined;
  #hasWarned = false;
  #onReply = () => {};

  constructor(context: Context, task: Task<Job, Result>) {
    this.#context = context;
    this.#task = task;
  }

  /** Starts workers until there are `threads`, this one included, or one for each core. */
  growTo(threads: number): void {
    if (!holdsOnlyOurCode(this.#task.moduleUrl)) return;
    const most = Math.min(threads, navigator.hardwareConcurrency, MAX_THREADS);
    for (; this.#threads < most; this.#threads++) this.#startWorker();
  }

  /** Yields the results in the order of the jobs. Another run may follow one that has ended. */
  async *run(jobs: readonly Job[]): AsyncGenerator<Result> {
    this.growTo(jobs.length);
    const [threads, finished] = [this.#threads, this.#finished];
    let [started, yielded] = [0, 0];
    let wake = () => {};
    const canStart = () => started < Math.min(jobs.length, yielded + threads * BACKLOG_PER_THREAD);
    // Near the end a spare job would keep waiting while this thread has nothing to do.
    const workerShare = () => Math.min(JOBS_PER_WORKER, (jobs.length - started) / threads);
    const feedWorkers = () => {
      for (const [worker, state] of this.#workers) {
        for (; state.isReady && state.jobCount < workerShare() && canStart(); state.jobCount++) {
          worker.postMessage({ id: started, job: jobs[started++] });
        }
      }
    };
    this.#onReply = () => {
      feedWorkers();
      wake();
    };

    while (yielded < jobs.length) {
      await this.#context.checkpoint();
      if (this.#failure) throw this.#failure;
      feedWorkers();
      if (finished.has(yielded)) {
        const result = finished.get(yielded) as Result;
        finished.delete(yielded++);
        yield result;
      } else if (canStart()) {
        const id = started++;
        finished.set(id, await this.#task.run(jobs[id]));
        // Workers' replies arrive only when the event loop gets a turn.
        if (this.#workers.size > 0) await new Promise((resume) => setImmediate(resume));
      } else {
        await new Promise<void>((resume) => wake = resume);
      }
    }
  }

  [Symbol.dispose](): void {
    for (const worker of this.#workers.keys()) worker.terminate();
  }

  #startWorker(): void {
    const { moduleUrl, name } = this.#task;
    let worker: Worker;
    try {
      worker = new Worker(moduleUrl, { type: "module", name: NAME_PREFIX + name });
    } catch (error) {
      return this.#warnOfNoWorker(toGitsnapError(error).message);
    }
    const state = { isReady: false, jobCount: 0 };
    this.#workers.set(worker, state);
    worker.onmessage = ({ data: reply }: MessageEvent<Reply<Result>>) => {
      if ("ready" in reply) state.isReady = true;
      else if ("result" in reply) this.#finished.set(reply.id, reply.result);
      else this.#failure ??= new GitsnapError(reply.code, reply.message, reply.details);
      if ("id" in reply) state.jobCount--;
      this.#onReply();
    };
    worker.onerror = (event) => {
      event.preventDefault();
      if (!state.isReady) this.#warnOfNoWorker(event.message);
      state.isReady = false;
      if (state.jobCount > 0) this.#failure ??= toGitsnapError(new Error(event.message));
      this.#onReply();
    };
  }

  #warnOfNoWorker(reason: string): void {
    const text = `a worker thread could not start, so this runs on one core: ${reason}`;
    if (!this.#hasWarned) this.#context.notice("warning", text);
    this.#hasWarned = true;
  }
}
