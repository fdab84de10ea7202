/** Feeds the parsers. It runs in a worker, so that one that hangs can be named and stopped. */
import { toGitsnapError } from "../../src/base/error.ts";
import { mutate, randomFor } from "./mutate.ts";
import { makeTargets } from "./targets.ts";

/** No input is over a megabyte, so none has a reason to ask for more than this at once. */
const MOST_BYTES = 64 * 1024 * 1024;

// Untouched pages cost no memory, so a false size that is believed shows only at the request.
globalThis.Uint8Array = new Proxy(Uint8Array, {
  construct(Original, args, Target) {
    if (typeof args[0] === "number" && args[0] > MOST_BYTES) {
      throw new RangeError(`asked for ${args[0]} bytes`);
    }
    return Reflect.construct(Original, args, Target === Uint8Array ? Original : Target);
  },
});

self.onmessage = async ({ data: { samples, directory, seed, first, count, current } }) => {
  const targets = Object.entries(makeTargets(samples, directory));
  const tally = Object.fromEntries(targets.map(([name]) => [name, { values: 0, refusals: 0 }]));
  const failures = [];
  // Unless the samples are sound, all that is tested is the first check of each parser.
  for (const [, { inputs, read }] of targets) for (const input of inputs) await read(input);
  for (let number = first; number < first + count; number++) {
    Atomics.store(current, 0, number);
    const random = randomFor(seed, number);
    const [name, { inputs, read }] = targets[number % targets.length];
    try {
      await read(mutate(inputs[random(inputs.length)], random));
      tally[name].values++;
    } catch (error) {
      if (toGitsnapError(error).code !== "internal") tally[name].refusals++;
      else failures.push(`input ${number} (${name}): ${error.stack}`);
    }
  }
  self.postMessage({ tally, failures });
};
