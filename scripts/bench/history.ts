/** Daily work in a clone of a real project, which `--history` names. */
import { resolve } from "@std/path";
import type { Contender, Workload } from "./compare.ts";
import { describePush } from "./floor_work.ts";
import { BOTH, type Lab, OUTPUT_SUM } from "./lab.ts";
import { syntheticHistory } from "./material.ts";

const CLONE = "project";

/** Without `--history`, a generated one of the same length stands in. */
function inClone(work: (lab: Lab) => Contender[] | Promise<Contender[]>): Workload {
  return async (lab) => {
    await lab.once(CLONE, async () => {
      if (!lab.history) await syntheticHistory(lab, CLONE, { commits: 3800 });
      const source = lab.history ? resolve(lab.history) : `served/${CLONE}.git`;
      // An index that was written in the same second as a file has both tools read that file.
      await lab.sh(`git clone -q --no-local '${source}' ${CLONE}; sleep 1; git -C ${CLONE} status`);
    });
    return await work(lab);
  };
}

function command(args: string[], result: string = OUTPUT_SUM): Contender[] {
  return BOTH.map((tool) => ({ tool, cwd: CLONE, steps: [args], result }));
}

function besideEmptyProgram(args: string[]): Contender[] {
  return [
    { tool: "deno", note: "an empty program", steps: [[]] },
    { tool: "padded", note: "an empty program of the bundle's size", steps: [[]] },
    ...command(args),
  ];
}

/** The files of today's tree that the most commits have changed, each with its number of lines. */
async function busiestFiles(lab: Lab): Promise<{ path: string; lines: number }[]> {
  const counts = await lab.sh(`cd ${CLONE}; git log --format= --name-only |
    grep -Fxf <(git ls-files) | sort | uniq -c | sort -rn | awk 'NR <= 10 { print $2 }' | xargs -n1 wc -l`);
  return counts.split("\n").map((line) => ({ path: line.split(" ")[1], lines: parseInt(line) }));
}

/** A floor that works on the objects which the arguments of `git rev-list` select. */
async function floor(
  lab: Lab,
  work: string,
  selection: string,
  ...args: string[]
): Promise<Contender> {
  const list = lab.path(`${CLONE}.${work}`);
  await lab.sh(`git -C ${CLONE} rev-list ${selection} | cut -c1-40 > '${list}'`);
  return { tool: "floor", cwd: `${CLONE}/.git`, steps: [[work, list, ...args]] };
}

const WITHOUT_BLOBS = "--objects --filter=blob:none";

async function push(lab: Lab): Promise<Contender[]> {
  await lab.sh(describePush(`${CLONE}/.git`, CLONE, ""));
  const [request, contenders] = [lab.path(`${CLONE}.request`), firstPush(lab, CLONE)];
  const least = await floor(lab, "resend", `${WITHOUT_BLOBS} @`, request, lab.url("new.git"));
  return [...contenders, { ...contenders[0], ...least }];
}

async function logFile(lab: Lab): Promise<Contender[]> {
  const [{ path }] = await busiestFiles(lab);
  const topTrees = "--objects --filter=tree:1 @";
  return [...command(["log", "--", path]), await floor(lab, "read", topTrees)];
}

async function blame(lab: Lab): Promise<Contender[]> {
  const [{ path }] = (await busiestFiles(lab)).sort((a, b) => b.lines - a.lines);
  return command(["blame", path]);
}

export function firstPush(lab: Lab, cwd: string): Contender[] {
  return BOTH.map((tool) => ({
    tool,
    prepare: "rm -rf served/new.git; git init -q --bare served/new.git",
    cwd,
    steps: [["push", "-q", lab.url("new.git"), "HEAD:refs/heads/main"]],
    result: "git -C served/new.git rev-parse main",
  }));
}

/** Patches may differ from git's in rare cases, so these compare only how much is printed. */
const COUNT_COMMITS = "grep -c '^commit ' output";

export const HISTORY: Record<string, Workload> = {
  "project-push": inClone(push),
  "project-status": inClone(() => besideEmptyProgram(["status", "--porcelain", "--branch"])),
  "project-log-1": inClone(() => besideEmptyProgram(["log", "-1"])),
  "project-log-file": inClone(logFile),
  "project-log-stat": inClone(() => command(["log", "--stat"], COUNT_COMMITS)),
  "project-blame": inClone(blame),
  "project-fsck": inClone(async (
    lab,
  ) => [...command(["fsck"]), await floor(lab, "verify", "--objects --all")]),
};
