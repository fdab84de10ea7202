import { run, ScriptError } from "../lib/project.ts";
import type { Lab, Tool } from "./lab.ts";

/** One tool's way to do a piece of work. The first contender is what the others are compared to. */
export interface Contender {
  tool: Tool;
  /** Tells two ways with one tool apart. */
  note?: string;
  /** Untimed shell commands before each run. */
  prepare?: string;
  /** Where the steps run, relative to the lab. */
  cwd?: string;
  /** The tool's arguments for each timed step. Their output goes to the file `output`. */
  steps: string[][];
  /** Untimed shell commands whose output must be the same for all contenders. */
  result?: string;
}

export type Workload = (lab: Lab) => Promise<Contender[]>;

interface Sample {
  seconds: number;
  /** User and system time of the tool and its children, without the server's. */
  cpuSeconds: number;
  peakKiB: number;
  sent: number;
  received: number;
  stepSeconds: number[];
}

export const HEADER: string =
  "| Work | Tool | Runs | Median | Range | Ratio | CPU | Peak memory | Sent | Received | Steps |\n" +
  "| --- ".repeat(11) + "|";

/** A contender's median, and its row of the table. */
export interface Timing {
  name: string;
  seconds: number;
  row: string;
}

/** A contender runs at least this long in all, since a short time is a noisy one. */
const LEAST_SECONDS = 2;
const MOST_RUNS = 21;
/** After this long in all, a contender does not run again. */
const MOST_SECONDS = 20;

/** Runs the contenders in turn, so that a slow spell hits all alike. */
export async function compare(
  lab: Lab,
  work: string,
  contenders: readonly Contender[],
  runs: number,
): Promise<Timing[]> {
  if (contenders.some(({ tool }) => tool === "isomorphic-git")) await lab.installIsomorphicGit();
  const samples = contenders.map((): Sample[] => []);
  const spent = (i: number) => samples[i].reduce((sum, { seconds }) => sum + seconds, 0);
  const results = new Set<string>();
  for (let number = 1; number <= Math.max(runs, MOST_RUNS); number++) {
    if (number > runs && spent(0) >= LEAST_SECONDS) break;
    if (number > runs && samples.some((_, i) => spent(i) >= MOST_SECONDS / 2)) break;
    for (const [i, contender] of contenders.entries()) {
      if (spent(i) >= MOST_SECONDS) continue;
      // Without `sync`, one tool's fsync would pay for the writes that the last one left pending.
      await lab.sh(`${contender.prepare ?? ""}\n: > output; sync`);
      samples[i].push(await measure(lab, contender));
      if (contender.result) results.add(await lab.sh(contender.result));
    }
    if (results.size > 1 || results.has("")) {
      throw new ScriptError(`${work}: the results are not equal:\n${[...results].join("\n--\n")}`);
    }
  }
  const medians = samples.map((each) => median(each.map(({ seconds }) => seconds)));
  return contenders.map(({ tool, note }, i) => {
    const name = note ? `${tool}, ${note}` : tool;
    return { name, seconds: medians[i], row: row(work, name, samples[i], medians[0]) };
  });
}

async function measure(lab: Lab, { tool, cwd = "", steps }: Contender): Promise<Sample> {
  const timed = ["/usr/bin/time", "-f", "%U %S %M", "-o", lab.path("usage"), ...lab.command(tool)];
  const toFile = ["sh", "-c", 'exec "$@" >> "$0"', lab.path("output")];
  const stepSeconds: number[] = [];
  let [cpuSeconds, peakKiB] = [0, 0];
  lab.traffic = { sent: 0, received: 0 };
  for (const args of steps) {
    const start = performance.now();
    await run([...toFile, ...timed, ...args], { cwd: lab.path(cwd), env: lab.env, clearEnv: true });
    stepSeconds.push((performance.now() - start) / 1000);
    const [user, system, peak] = Deno.readTextFileSync(lab.path("usage")).split(" ").map(Number);
    cpuSeconds += user + system;
    peakKiB = Math.max(peakKiB, peak);
  }
  const seconds = stepSeconds.reduce((a, b) => a + b);
  return { seconds, cpuSeconds, peakKiB, stepSeconds, ...lab.traffic };
}

function row(
  work: string,
  name: string,
  samples: Sample[],
  reference: number,
): string {
  const times = samples.map(({ seconds }) => seconds);
  const short = (value: number) => value.toPrecision(3);
  const amount = (bytes: number) =>
    bytes === 0 ? "" : bytes < 1e6 ? `${short(bytes / 1e3)} KB` : `${short(bytes / 1e6)} MB`;
  const steps = samples[0].stepSeconds.map((_, i) => median(samples.map((s) => s.stepSeconds[i])));
  const cells = [
    work,
    name,
    samples.length,
    `${short(median(times))} s`,
    `${short(Math.min(...times))}–${short(Math.max(...times))}`,
    short(median(times) / reference),
    `${median(samples.map(({ cpuSeconds }) => cpuSeconds)).toFixed(2)} s`,
    `${Math.round(Math.max(...samples.map(({ peakKiB }) => peakKiB)) / 1024)} MiB`,
    amount(median(samples.map(({ sent }) => sent))),
    amount(median(samples.map(({ received }) => received))),
    steps.length > 1 ? steps.map((seconds) => seconds.toFixed(2)).join(" + ") : "",
  ];
  return `| ${cells.join(" | ")} |`;
}

function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
