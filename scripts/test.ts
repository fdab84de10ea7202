/**
 * Builds the bundle, and runs `deno test` so that every command goes through that file. The tests
 * in `tests/integration`, which need other programs than git, run only when they are named.
 */
import { bundle } from "./bundle.ts";
import { ROOT, run, runScript, temporaryDirectory } from "./lib/project.ts";

await runScript(async () => {
  using built = temporaryDirectory("gitsnap-bundle-");
  // Some tests run the bundle as another user.
  if (Deno.build.os !== "windows") Deno.chmodSync(built.path, 0o755);
  const env = {
    GITSNAP_TEST_BUNDLE: await bundle(built.path),
    DENO_DIR: JSON.parse((await run([Deno.execPath(), "info", "--json"])).stdout).denoDir,
    // One file more than cores runs at a time, since tests also wait for the disk and for timers.
    DENO_JOBS: Deno.env.get("DENO_JOBS") ?? `${navigator.hardwareConcurrency + 1}`,
  };
  const namesTests = Deno.args.some((word) => /^(\.\/)?tests\b/.test(word));
  const args = [
    "test",
    "-A",
    "--no-check",
    "--parallel",
    ...namesTests ? [] : ["--ignore=tests/integration", "tests"],
    ...Deno.args,
  ];
  const { code } = await new Deno.Command(Deno.execPath(), { args, cwd: ROOT, env }).spawn().status;
  Deno.exitCode = code;
});
