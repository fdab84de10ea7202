/**
 * Times the shipped bundle beside git, libgit2 and isomorphic-git, and checks that their results
 * are equal. docs/performance.md has the method. It needs Linux with git, GNU time, npm and
 * pygit2.
 *
 *     deno task bench [<flags>] [<work>...]
 *
 * In bench/, the work is listed in workloads.ts, snapshots.ts, history.ts and growth.ts, on the
 * trees and histories of material.ts. lab.ts holds the tools and the server, compare.ts times them,
 * and chart.ts draws. floor_work.ts runs floor.ts, the least that any Deno program must do.
 */
import { resolve } from "@std/path";
import { parseFlags } from "../src/cli/flags.ts";
import { drawChart, PANELS } from "./bench/chart.ts";
import { compare, HEADER, type Timing } from "./bench/compare.ts";
import { GROWTH } from "./bench/growth.ts";
import { HISTORY } from "./bench/history.ts";
import { Lab, TOOLS } from "./bench/lab.ts";
import { WORKLOADS } from "./bench/workloads.ts";
import { runScript, ScriptError, temporaryDirectory } from "./lib/project.ts";

const FLAGS = {
  runs: { value: "n", number: true, help: "How often to run each tool (default: 3)" },
  linux: { value: "tree", help: "An unpacked Linux tree (default: Debian's linux-source-6.1)" },
  history: { value: "repository", help: "A real project to clone (default: a generated one)" },
  chart: { value: "file", help: "Draw the main job by size into this SVG" },
  work: { value: "directory", help: "Keep the test material here, for the next run" },
  tool: { value: "name", repeat: true, choices: TOOLS, help: "Run only these tools" },
} as const;

await runScript(async () => {
  const { flags, args } = parseFlags(FLAGS, Deno.args);
  const all = new Map(Object.entries({ ...WORKLOADS, ...HISTORY, ...GROWTH }));
  const unknown = args.find((name) => !all.has(name));
  if (unknown) throw new ScriptError(`'${unknown}' is not one of: ${[...all.keys()].join(", ")}`);

  using scratch = temporaryDirectory("gitsnap-bench-");
  await using lab = await Lab.start(resolve(flags.work ?? scratch.path), flags);
  const charted = new Map<string, Timing[]>();
  console.log(HEADER);
  for (const name of args.length > 0 ? args : all.keys()) {
    const contenders = (await all.get(name)!(lab))
      .filter(({ tool }) => flags.tool?.includes(tool) ?? true);
    const timings = await compare(lab, name, contenders, flags.runs || 3);
    for (const { row } of timings) console.log(row);
    if (name in PANELS) charted.set(name, timings);
  }
  if (flags.chart) await Deno.writeTextFile(flags.chart, drawChart(charted));
});
