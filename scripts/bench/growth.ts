/** The same work at one and at ten times the size, to show how time and memory grow. */
import type { Workload } from "./compare.ts";
import { syntheticHistory, syntheticTree } from "./material.ts";
import { BOTH, clone, fetchAllRefs, log, mainJob, status } from "./workloads.ts";

export const GROWTH: Record<string, Workload> = {};

function atTwoSizes(name: string, size: number, work: (size: number) => Workload): void {
  for (const each of [size, size * 10]) GROWTH[`${name}-${each}`] = work(each);
}

atTwoSizes("snapshot-files", 5000, (count) => async (lab) => {
  await syntheticTree(lab, `files-${count}`, count);
  return mainJob(lab, `files-${count}`, BOTH);
});

atTwoSizes("status-files", 5000, (count) => async (lab) => {
  await syntheticTree(lab, `files-${count}`, count);
  return await status(lab, `files-${count}`, BOTH);
});

atTwoSizes("log-commits", 8000, (commits) => async (lab) => {
  await syntheticHistory(lab, `commits-${commits}`, { commits, linesPerFile: 10 });
  return log(`commits-${commits}`, BOTH);
});

atTwoSizes("clone-commits", 8000, (commits) => async (lab) => {
  await syntheticHistory(lab, `commits-${commits}`, { commits, linesPerFile: 10 });
  return clone(lab, `commits-${commits}`, BOTH);
});

atTwoSizes("clone-refs", 5000, (tags) => async (lab) => {
  await syntheticHistory(lab, `tags-${tags}`, { commits: 1000, tags, linesPerFile: 10 });
  return clone(lab, `tags-${tags}`, BOTH);
});

atTwoSizes("fetch-refs", 5000, (tags) => async (lab) => {
  await syntheticHistory(lab, `tags-${tags}`, { commits: 1000, tags, linesPerFile: 10 });
  return fetchAllRefs(lab, `tags-${tags}`);
});
