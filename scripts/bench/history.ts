/** Daily work in a clone of a real project, which `--history` names. */
import { resolve } from "@std/path";
import type { Contender, Workload } from "./compare.ts";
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
  return [{ tool: "deno", note: "an empty program", steps: [[]] }, ...command(args)];
}

/** The file of today's tree that the most commits have changed. */
function busiestFile(lab: Lab): Promise<string> {
  return lab.sh(`cd ${CLONE}; git log --format= --name-only | grep -Fxf <(git ls-files) |
    sort | uniq -c | sort -rn | awk 'NR == 1 { print $2 }'`);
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
  "project-push": inClone((lab) => firstPush(lab, CLONE)),
  "project-status": inClone(() => besideEmptyProgram(["status", "--porcelain", "--branch"])),
  "project-log-1": inClone(() => besideEmptyProgram(["log", "-1"])),
  "project-log-file": inClone(async (lab) => command(["log", "--", await busiestFile(lab)])),
  "project-log-stat": inClone(() => command(["log", "--stat"], COUNT_COMMITS)),
  "project-blame": inClone(async (lab) =>
    command(["blame", await busiestFile(lab)], "wc -l < output")
  ),
  "project-fsck": inClone(() => command(["fsck"])),
};
