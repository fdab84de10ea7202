import type { Context } from "../system/context.ts";
import { runInParallel } from "../system/parallel.ts";
import type { DiskFile } from "./disk.ts";
import { readRows, statFilesTask, type StatJob } from "./stat_files_task.ts";

/** Fewer files than this are done before a worker would have started. */
const PARALLEL_FROM = 12_000;
const FILES_PER_JOB = 4000;

/** Looks at many paths, on all cores, and tells `visit` in order what is at each. */
export function statFiles<Item extends { path: string }>(
  place: { context: Context; top: string },
  items: readonly Item[],
  visit: (item: Item, file: DiskFile | undefined) => void,
): Promise<void> {
  return statPaths(place, items.map(({ path }) => path), (i, file) => visit(items[i], file));
}

/** As `statFiles`, but `visit` is told each path's position. */
export async function statPaths(
  { context, top }: { context: Context; top: string },
  paths: readonly string[],
  visit: (position: number, file: DiskFile | undefined) => void,
): Promise<void> {
  const perJob = paths.length < PARALLEL_FROM ? paths.length : FILES_PER_JOB;
  const jobs: StatJob[] = [];
  for (let start = 0; start < paths.length; start += perJob) {
    jobs.push({ top, paths: paths.slice(start, start + perJob).join("\0") });
  }
  let next = 0;
  for await (const table of runInParallel(context, statFilesTask, jobs)) {
    for (const file of readRows(table)) visit(next++, file);
  }
}
