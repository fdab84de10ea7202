/** What `crash_test.ts` samples, in full: every step of every scenario, and moments by the clock. */
import { assertEquals } from "@std/assert";
import {
  canMount,
  checkWriteFailure,
  leftovers,
  runAnswering,
  SCENARIOS,
  SmallDisk,
  Trials,
} from "../support/crashes.ts";
import { race } from "../support/races.ts";
import { GITSNAP, Sandbox } from "../support/sandbox.ts";
import { scaled } from "./measure.ts";

const NAMES = Object.keys(SCENARIOS);
const [BULK, SMALL] = [true, false].map((is) => NAMES.filter((name) => /^bulk/.test(name) === is));

for (const name of SMALL) {
  Deno.test(`SIGKILL before each step of ${name}`, async (test) => {
    using box = new Sandbox();
    const trials = await Trials.prepare(box, name);
    const steps = await trials.countSteps();
    for (let step = 1; step <= steps; step++) {
      await test.step(`step ${step}`, async () => {
        const { dir, code } = await trials.signalAt("SIGKILL", step);
        assertEquals(code, 137);
        await trials.checkRecovery(dir, `killed at step ${step}`);
      });
    }
    console.log(`${name}: ${steps} kills`);
  });

  Deno.test(
    `the disk fills up at each page of ${name}`,
    { ignore: !await canMount() },
    async () => {
      using box = new Sandbox();
      await using disk = await SmallDisk.mount(box);
      const trials = await Trials.prepare(box, name, disk.name);
      for (let pages = 0;; pages++) {
        const dir = await trials.fresh();
        const result = await disk.whileFull(pages, () => runAnswering(dir, trials.args));
        const failed = result.code !== trials.exitCode;
        if (failed) await checkWriteFailure(dir, result, "No space left on device");
        await trials.checkRecovery(dir, `with ${pages} pages free`);
        if (!failed) return console.log(`${name}: ${pages} full disks`);
      }
    },
  );
}

for (const name of BULK) {
  Deno.test(`signals at random moments of ${name}`, async (test) => {
    using box = new Sandbox();
    const trials = await Trials.prepare(box, name);
    const [program, ...args] = [...GITSNAP, ...trials.args];
    const start = ({ path: cwd, env }) =>
      new Deno.Command(program, { args, cwd, env, clearEnv: true, stdout: "null", stderr: "null" })
        .spawn();
    const untouched = await trials.fresh();
    const began = performance.now();
    await start(untouched).status;
    let duration = performance.now() - began;

    const hits = { SIGKILL: 0, SIGINT: 0, SIGTERM: 0 };
    for (const [signal, wanted] of [["SIGKILL", 25], ["SIGINT", 8], ["SIGTERM", 8]]) {
      await test.step(signal, async () => {
        while (hits[signal] < scaled(wanted)) {
          const dir = await trials.fresh();
          const child = start(dir);
          // The first quarter goes to starting up.
          const delay = duration * (0.25 + 0.75 * Math.random());
          const timer = setTimeout(() => child.kill(signal), delay);
          const { success } = await child.status;
          clearTimeout(timer);
          if (success) duration *= 0.9;
          else hits[signal]++;
          if (signal !== "SIGKILL") assertEquals(await leftovers(dir), "");
          await trials.checkRecovery(dir, `${signal} after ${Math.round(delay)} ms`);
        }
      });
    }
    console.log(name, hits);
  });
}

Deno.test("gitsnap and git race for 100 rounds", async () => {
  using box = new Sandbox();
  console.log("tried again:", await race(box, scaled(100)));
});
