/** Runs gitsnap under GNU time, for the tests that hold it to a memory ceiling. */
import { assert, assertEquals } from "@std/assert";
import { GITSNAP } from "../support/sandbox.ts";

/** `SLOW_SCALE=0.01` shrinks every slow test, to try out a change to one. */
export function scaled(size) {
  return Math.ceil(size * Number(Deno.env.get("SLOW_SCALE") ?? 1));
}

/** The command must succeed. Prints what it took, and returns its output. */
export async function measured(dir, args, { maxMebibytes = Infinity, descriptors = 256 } = {}) {
  const script = `ulimit -n ${descriptors}; exec /usr/bin/time -f '\\n%M %e %U %S' "$@"`;
  const { code, stdout, stderr } = await dir.exec(["sh", "-c", script, "sh", ...GITSNAP, ...args]);
  assertEquals(code, 0, stderr);
  const [kibibytes, wall, user, system] = stderr.trim().split("\n").at(-1).split(" ").map(Number);
  const peak = Math.ceil(kibibytes / 1024);
  console.log(`${args.join(" ")}: ${peak} MiB, ${wall} s, ${(user + system).toFixed(1)} s of CPU`);
  assert(peak <= maxMebibytes, `${args[0]} took ${peak} MiB`);
  return stdout;
}
