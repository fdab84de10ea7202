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
  run(job: Job): Result | Promise<Result>;
  /** The buffers of a result that can be moved between threads instead of copied. */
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
const LEAD_PER_THREAD = 6;

const scope = globalThis as unknown as WorkerScope;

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
  scope.postMessage({ ready: true });
  return task;
}

/** Runs `task` on each job and yields the results in order. One job alone starts no worker. */
export async function* runInParallel<Job, Result>(
  context: Context,
  task: Task<Job, Result>,
  jobs: readonly Job[],
): AsyncGenerator<Result> {
  const threads = Math.min(navigator.hardwareConcurrency, MAX_THREADS, jobs.length);
  const finished = new Map<number, Result>();
  const workers = new Map<Worker, { isReady: boolean; jobs: Set<number> }>();
  let started = 0;
  let yielded = 0;
  let failure: GitsnapError | undefined;
  let hasWarned = false;
  let wake = () => {};

  const canStart = () => started < Math.min(jobs.length, yielded + threads * LEAD_PER_THREAD);

  /** Near the end a spare job would keep waiting while this thread has nothing to do. */
  const workerShare = () => Math.min(JOBS_PER_WORKER, (jobs.length - started) / threads);

  function feedWorkers(): void {
    for (const [worker, state] of workers) {
      while (state.isReady && state.jobs.size < workerShare() && canStart()) {
        state.jobs.add(started);
        worker.postMessage({ id: started, job: jobs[started++] });
      }
    }
  }

  function warnOfNoWorker(reason: string): void {
    const text = `a worker thread could not start, so this runs on one core: ${reason}`;
    if (!hasWarned) context.notice("warning", text);
    hasWarned = true;
  }

  function startWorker(): void {
    let worker: Worker;
    try {
      worker = new Worker(task.moduleUrl, { type: "module", name: NAME_PREFIX + task.name });
    } catch (error) {
      return warnOfNoWorker(toGitsnapError(error).message);
    }
    const state = { isReady: false, jobs: new Set<number>() };
    workers.set(worker, state);
    worker.onmessage = ({ data: reply }: MessageEvent<Reply<Result>>) => {
      if ("ready" in reply) state.isReady = true;
      else if ("result" in reply) finished.set(reply.id, reply.result);
      else failure ??= new GitsnapError(reply.code, reply.message, reply.details);
      if ("id" in reply) state.jobs.delete(reply.id);
      feedWorkers();
      wake();
    };
    worker.onerror = (event) => {
      event.preventDefault();
      if (!state.isReady) warnOfNoWorker(event.message);
      state.isReady = false;
      if (state.jobs.size > 0) failure ??= toGitsnapError(new Error(event.message));
      wake();
    };
  }

  try {
    for (let i = 1; i < threads; i++) startWorker();
    while (yielded < jobs.length) {
      await context.checkpoint();
      if (failure) throw failure;
      feedWorkers();
      if (finished.has(yielded)) {
        const result = finished.get(yielded) as Result;
        finished.delete(yielded++);
        yield result;
      } else if (canStart()) {
        const id = started++;
        finished.set(id, await task.run(jobs[id]));
        // Workers' replies arrive only when the event loop gets a turn.
        if (workers.size > 0) await new Promise((resume) => setImmediate(resume));
      } else {
        await new Promise<void>((resume) => wake = resume);
      }
    }
  } finally {
    for (const worker of workers.keys()) worker.terminate();
  }
}
