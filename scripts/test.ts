/** Builds the bundle, and runs `deno test` so that every command goes through that file. */
import { statfsSync } from "node:fs";
import { bundle } from "./bundle.ts";
import { ROOT, run, runScript, temporaryDirectory } from "./lib/project.ts";

const MEMORY_DIRECTORY = "/dev/shm";
const NEEDED_BYTES = 2 * 2 ** 30;

/** A container's memory file system is often too small for the tests, or cannot run their hooks. */
function canUseMemory(): boolean {
  if (Deno.build.os !== "linux") return false;
  const mount = Deno.readTextFileSync("/proc/mounts").split("\n")
    .findLast((line) => line.split(" ")[1] === MEMORY_DIRECTORY);
  if (!mount || /\b(noexec|ro)\b/.test(mount)) return false;
  const { bavail, bsize } = statfsSync(MEMORY_DIRECTORY);
  return bavail * bsize >= NEEDED_BYTES;
}

await runScript(async () => {
  using built = temporaryDirectory("gitsnap-bundle-");
  // Some tests run the bundle as another user.
  if (Deno.build.os !== "windows") Deno.chmodSync(built.path, 0o755);
  const env = {
    GITSNAP_TEST_BUNDLE: await bundle(built.path),
    DENO_DIR: JSON.parse((await run([Deno.execPath(), "info", "--json"])).stdout).denoDir,
    ...!Deno.env.has("TMPDIR") && canUseMemory() && { TMPDIR: MEMORY_DIRECTORY },
  };
  const namesTests = Deno.args.some((word) => /^(\.\/)?tests\b/.test(word));
  const args = [
    "test",
    "-A",
    "--no-check",
    "--parallel",
    ...namesTests ? [] : ["tests"],
    ...Deno.args,
  ];
  const { code } = await new Deno.Command(Deno.execPath(), { args, cwd: ROOT, env }).spawn().status;
  Deno.exitCode = code;
});
