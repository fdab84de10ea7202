/** The same work at one and at ten times the size, to show how time and memory grow. */
import type { Workload } from "./compare.ts";
import { firstPush } from "./history.ts";
import { BOTH, discard } from "./lab.ts";
import { syntheticHistory, syntheticTree } from "./material.ts";
import { mainJob } from "./snapshots.ts";
import { clone, fetchAllRefs, log, status } from "./workloads.ts";

export const GROWTH: Record<string, Workload> = {};

function atTwoSizes(name: string, size: number, work: (size: number) => Workload): void {
  for (const each of [size, size * 10]) GROWTH[`${name}-${each}`] = work(each);
}

atTwoSizes("snapshot-files", 5000, (count) => async (lab) => {
  await syntheticTree(lab, `files-${count}`, count);
  return mainJob(lab, `files-${count}`, ["git", "four commands"]);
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

atTwoSizes("push-commits", 20_000, (commits) => async (lab) => {
  await syntheticHistory(lab, `commits-${commits}`, { commits, linesPerFile: 10 });
  return firstPush(lab, `served/commits-${commits}.git`);
});

atTwoSizes("gc-commits", 20_000, (commits) => async (lab) => {
  await syntheticHistory(lab, `commits-${commits}`, { commits, linesPerFile: 10 });
  return BOTH.map((tool) => ({
    tool,
    prepare: `${discard("copy")}; cp -a served/commits-${commits}.git copy`,
    cwd: "copy",
    steps: [["gc", "-q"]],
    result: "git -C copy count-objects -v | grep in-pack",
  }));
});

atTwoSizes("clone-refs", 5000, (tags) => async (lab) => {
  await syntheticHistory(lab, `tags-${tags}`, { commits: 1000, tags, linesPerFile: 10 });
  return clone(lab, `tags-${tags}`, BOTH);
});

atTwoSizes("fetch-refs", 5000, (tags) => async (lab) => {
  await syntheticHistory(lab, `tags-${tags}`, { commits: 1000, tags, linesPerFile: 10 });
  return fetchAllRefs(lab, `tags-${tags}`);
});
