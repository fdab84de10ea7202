/**
 * Runs the smoke script and `tests/platforms/cases.ts` on other platforms' Deno, from Linux x64:
 * Windows under Wine, and Linux arm64 under qemu.
 *
 *     deno task platforms [windows] [arm64]
 */
import { join } from "@std/path";
import { bundle } from "./bundle.ts";
import { ROOT, run, runScript, ScriptError, temporaryDirectory, tryRun } from "./lib/project.ts";
import { downloadRuntime } from "./package/archive.ts";
import { onDriveZ, startWine, WINDOWS_COMPILER, WINE } from "./platforms/wine.ts";

const QEMU = "qemu-aarch64-static";

const PLATFORMS = {
  windows: {
    programs: [WINE, WINDOWS_COMPILER],
    packages: "wine wine64 gcc-mingw-w64-x86-64-win32",
    async check(built: string, directory: string): Promise<void> {
      await using wine = await startWine(
        directory,
        await downloadRuntime("x86_64-pc-windows-msvc"),
      );
      await runChecks("windows", wine.deno, onDriveZ(built), wine.env);
    },
  },
  arm64: {
    programs: [QEMU],
    packages: "qemu-user-static libc6-arm64-cross libgcc-s1-arm64-cross",
    async check(built: string): Promise<void> {
      const runtime = await downloadRuntime("aarch64-unknown-linux-gnu");
      // The default processor has pointer authentication, which is slow to emulate.
      const deno = [QEMU, "-cpu", "cortex-a72", "-L", "/usr/aarch64-linux-gnu", runtime];
      await runChecks("arm64", deno, built);
    },
  },
};

async function runChecks(
  name: string,
  deno: readonly string[],
  built: string,
  variables: Record<string, string> = {},
): Promise<void> {
  const env = { ...variables, GITSNAP_TEST_BUNDLE: built, DENO_NO_UPDATE_CHECK: "1" };
  const flags = ["-A", "--no-config"];
  const commands = [
    [...deno, "test", ...flags, "--no-check", "tests/platforms/cases.ts"],
    [Deno.execPath(), "run", "-A", "scripts/smoke.ts", ...deno, "run", ...flags, built],
  ];
  await finishAll(commands.map(async (command) => {
    const { stdout } = await run(command, { cwd: ROOT, env });
    console.log(`${name}: ${stdout.trim().split("\n").at(-1)}`);
  }));
}

/** Waits for every job, so that one's failure leaves no other's processes behind. */
async function finishAll(jobs: readonly Promise<void>[]): Promise<void> {
  const failures = (await Promise.allSettled(jobs)).filter((it) => it.status === "rejected");
  if (failures.length > 0) {
    throw new ScriptError(failures.map((it) => it.reason.message).join("\n"));
  }
}

async function choose(name: string): Promise<typeof PLATFORMS.windows> {
  if (name !== "windows" && name !== "arm64") {
    throw new ScriptError("usage: deno task platforms [windows] [arm64]");
  }
  const { programs, packages } = PLATFORMS[name];
  for (const program of programs) {
    if ((await tryRun([program, "--version"])).success) continue;
    throw new ScriptError(`cannot run ${program}. On Debian, install: ${packages}`);
  }
  return PLATFORMS[name];
}

await runScript(async () => {
  const names = Deno.args.length > 0 ? Deno.args : Object.keys(PLATFORMS);
  const chosen = await Promise.all(names.map(choose));
  using scratch = temporaryDirectory("gitsnap-platforms-");
  const built = await bundle(scratch.path);
  await finishAll(chosen.map(({ check }, i) => check(built, join(scratch.path, `${i}`))));
});
