import type { Context } from "../system/context.ts";
import { runInParallel } from "../system/parallel.ts";
import type { DiskFile } from "./disk.ts";
import { readRows, statFilesTask, type StatJob } from "./stat_files_task.ts";

/** Fewer files than this are done before a worker would have started. */
const PARALLEL_FROM = 12_000;
const FILES_PER_JOB = 4000;

/** Looks at many paths, on all cores, and tells `visit` in order what is at each. */
export async function statFiles<Item extends { path: string }>(
  { context, top }: { context: Context; top: string },
  items: readonly Item[],
  visit: (item: Item, file: DiskFile | undefined) => void,
): Promise<void> {
  const perJob = items.length < PARALLEL_FROM ? items.length : FILES_PER_JOB;
  const jobs: StatJob[] = [];
  for (let start = 0; start < items.length; start += perJob) {
    jobs.push({
      top,
      paths: items.slice(start, start + perJob).map(({ path }) => path).join("\0"),
    });
  }
  let next = 0;
  for await (const table of runInParallel(context, statFilesTask, jobs)) {
    for (const file of readRows(table)) visit(items[next++], file);
  }
}
