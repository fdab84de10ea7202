/**
 * Damages well-formed input and gives it to our parsers. Each must answer with a value or a coded
 * error: no hang, no other exception, no huge allocation.
 *
 *     deno task fuzz [inputs] [seed] [number of the first input]
 *
 * An input depends only on the seed and its number, so `deno task fuzz 1 <seed> <number>` repeats it.
 *
 * @module
 */
import { makeSamples } from "./samples.ts";

/** An input takes well under a millisecond. This only tells a hang from a busy machine. */
const HANG_MILLISECONDS = 30_000;

/** Returns the `failures`, and a `tally` of the values and refusals of each parser. */
export async function fuzz({ count, seed, first = 0 }) {
  const samples = await makeSamples();
  using cleanup = new DisposableStack();
  const directory = Deno.makeTempDirSync({ prefix: "gitsnap-fuzz-" });
  cleanup.defer(() => Deno.removeSync(directory, { recursive: true }));
  const worker = new Worker(import.meta.resolve("./worker.ts"), { type: "module" });
  cleanup.defer(() => worker.terminate());
  const current = new Int32Array(new SharedArrayBuffer(4));
  return await new Promise((resolve, reject) => {
    let last = -1;
    const watch = setInterval(() => {
      if (Atomics.load(current, 0) === last) reject(new Error(`input ${last} hangs`));
      last = Atomics.load(current, 0);
    }, HANG_MILLISECONDS);
    cleanup.defer(() => clearInterval(watch));
    worker.onmessage = ({ data }) => resolve(data);
    worker.postMessage({ samples, directory, seed, first, count, current });
  });
}

if (import.meta.main) {
  const [count = 1_000_000, seed = 1, first = 0] = Deno.args.map(Number);
  const { tally, failures } = await fuzz({ count, seed, first });
  console.table(tally);
  for (const failure of failures.slice(0, 20)) console.log(failure);
  console.log(`${count} inputs from seed ${seed}: ${failures.length} failures`);
  Deno.exitCode = failures.length === 0 ? 0 : 1;
}
