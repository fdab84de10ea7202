/** Runs gitsnap in a process that the system ends if it takes much memory or time. */
import { assertEquals, assertStringIncludes } from "@std/assert";
import { fromFileUrl } from "@std/path";
import { DENO_RUN, Dir } from "./sandbox.ts";

const HEAP_MIB = 256;
/** Covers buffers too, which the heap's cap does not. */
const DATA_MIB = 900;
const CPU_SECONDS = 60;

/** One process runs all the `commands`, each a list of words. Returns their results. */
export async function runCapped(dir: Dir, commands) {
  const deno = DENO_RUN.concat(`--v8-flags=--max-old-space-size=${HEAP_MIB}`);
  const caps = `ulimit -c 0 -t ${CPU_SECONDS}; ulimit -d ${DATA_MIB * 1024}; exec "$@"`;
  const { code, stdout, stderr } = await dir.exec(
    ["bash", "-c", caps, "-", ...deno, fromFileUrl(import.meta.url)],
    { input: JSON.stringify(commands) },
  );
  assertEquals(code, 0, stderr);
  return JSON.parse(stdout);
}

/** Each case is a command, and the words with which it must be refused or else `0` for success. */
export async function assertCapped(dir: Dir, cases) {
  const words = (command) => typeof command === "string" ? command.split(" ") : command;
  const results = await runCapped(dir, cases.map(([command]) => words(command)));
  results.forEach(({ code, stderr }, i) => {
    const [command, expected] = cases[i];
    const label = `${`${command}`.slice(0, 100)} ended with ${code}: ${stderr.slice(0, 500)}`;
    assertEquals(code === 0, expected === 0, label);
    if (expected !== 0) assertStringIncludes(stderr, expected, label);
  });
  return results;
}

if (import.meta.main) {
  // Each worker reserves address space that the cap counts, so the result would depend on the cores.
  Object.defineProperty(navigator, "hardwareConcurrency", { value: 1 });
  const dir = new Dir(Deno.cwd(), Deno.env.toObject());
  const results = [];
  for (const words of await new Response(Deno.stdin.readable).json()) {
    console.error(words.join(" ").slice(0, 100));
    results.push(await dir.tryGitsnap(...words));
  }
  console.log(JSON.stringify(results));
}
