import type { IndexEntry } from "../../format/index/file.ts";
import type { Context } from "../../system/context.ts";
import { stat } from "../../system/files.ts";
import { WorkerPool } from "../../system/parallel.ts";
import type { DiskFile } from "../disk.ts";
import { readRows, statFilesTask, type StatJob } from "./stat_files_task.ts";
import type { Worktree } from "../worktree.ts";

/** Fewer files than this are done before a worker would have started. */
const PARALLEL_FROM = 12_000;
const FILES_PER_JOB = 3200;
/** About what an entry takes in the index file. */
const BYTES_PER_ENTRY = 100;

export type StatWorkers = WorkerPool<StatJob, Float64Array<ArrayBuffer>>;

/** Starts the workers for all files of this index, so that they load while it is being read. */
export function startStatWorkers(context: Context, indexFile: string): StatWorkers {
  const workers = new WorkerPool(context, statFilesTask);
  const files = (stat(indexFile)?.size ?? 0) / BYTES_PER_ENTRY;
  if (files >= PARALLEL_FROM) workers.growTo(Math.ceil(files / FILES_PER_JOB));
  return workers;
}

type Visitor<Item> = (item: Item, file: DiskFile | undefined) => void;

/** Calls `lstat` for many paths, on all cores, and tells `visit` in order what is at each. */
export function statFiles<Item extends { path: string }>(
  { context, top }: { context: Context; top: string },
  items: readonly Item[],
  visit: Visitor<Item>,
): Promise<void> {
  const jobFor = (some: Item[]) => ({ top, paths: some.map(({ path }) => `${path}\0`).join("") });
  return statInJobs(context, items, jobFor, visit);
}

/**
 * As `statFiles`, for the index entries at `positions`. Those whose files are plainly untouched are
 * passed over, and never decoded.
 */
export function statTrackedFiles(
  { context, top, statRules: rules, index: { table } }: Worktree,
  positions: readonly number[],
  visit: Visitor<IndexEntry>,
  workers?: StatWorkers,
): Promise<void> {
  // Getters put the work off until a job is handed out, so that workers start meanwhile.
  const jobFor = (some: number[]) => ({
    top,
    get paths() {
      return table.joinedPaths(some);
    },
    // Racy entries were decoded when the index was read, so none is among these.
    get recorded() {
      return { stats: table.undecodedStats(some), rules };
    },
  });
  return statInJobs(context, positions, jobFor, (at, file) => visit(table.at(at)!, file), workers);
}

async function statInJobs<Item>(
  context: Context,
  items: readonly Item[],
  jobFor: (items: Item[]) => StatJob,
  visit: Visitor<Item>,
  started?: StatWorkers,
): Promise<void> {
  using workers = started ?? new WorkerPool(context, statFilesTask);
  const perJob = items.length < PARALLEL_FROM ? items.length : FILES_PER_JOB;
  const jobs: StatJob[] = [];
  for (let start = 0; start < items.length; start += perJob) {
    jobs.push(jobFor(items.slice(start, start + perJob)));
  }
  let start = 0;
  for await (const table of workers.run(jobs)) {
    readRows(table, (i, file) => visit(items[start + i], file));
    start += perJob;
  }
}
