/**
 * Plays many random workflows, and prints a script for each difference from git:
 *
 *     deno task workflows [--seed 1] [--steps 10000] [--length 150] [--no-shrink]
 *
 * Each workflow has `length` steps and the next seed, until `steps` have been played in all.
 * A seed always gives the same workflow, so several processes can share a run by starting at seeds
 * far apart. `--seed 7 --steps 1` plays that one workflow.
 *
 * @module
 */
import { parseArgs } from "node:util";
import { playSeed } from "./game.ts";
import { describe, shrink } from "./shrink.ts";
import { Table } from "./table.ts";
import { Tally } from "./tally.ts";

const { values: options } = parseArgs({
  args: Deno.args,
  options: {
    "seed": { type: "string", default: "1" },
    "steps": { type: "string", default: "10000" },
    "length": { type: "string", default: "150" },
    "no-shrink": { type: "boolean" },
  },
});

await using table = await Table.lay();
const tally = new Tally();
let failures = 0;
let seed = Number(options.seed);
for (; tally.steps < Number(options.steps); seed++) {
  const failure = await playSeed(table, seed, Number(options.length), tally.observe);
  if (seed % 100 === 0) {
    console.error(`seed ${seed}: ${tally.steps} steps, ${failures} differences`);
  }
  if (!failure) continue;
  failures++;
  const shown = options["no-shrink"] ? failure : await shrink(table, failure);
  console.log(`# Seed ${seed}\n${describe(shown)}`);
}
console.log(`Seeds ${options.seed} to ${seed - 1}: ${failures} differences\n${tally}`);
Deno.exitCode = failures > 0 ? 1 : 0;
