/** Compiles the bundle into standalone executables, with checksums. */
import { basename, join } from "@std/path";
import { VERSION } from "../src/base/version.ts";
import { parseFlags } from "../src/cli/flags.ts";
import { bundle, OUT_FLAG } from "./bundle.ts";
import { releaseName, TARGETS } from "./lib/targets.ts";
import {
  DIST,
  runScript,
  ScriptError,
  temporaryDirectory,
  tryRun,
  writeChecksum,
} from "./lib/project.ts";

const FLAGS = {
  target: { value: "triple", repeat: true, choices: TARGETS, help: "What to compile for" },
  all: { help: "Compile for every target" },
  ...OUT_FLAG,
} as const;

const WAYS_OUT = "Set DENORT_BIN to a denort of this Deno version that you got elsewhere,\n" +
  "or run 'deno task package', which needs no download.";

async function compile(source: string, target: string, directory: string): Promise<string> {
  const isForHost = target === Deno.build.target;
  if (Deno.env.get("DENORT_BIN") && !isForHost) {
    throw new ScriptError(`DENORT_BIN serves only this machine's target, ${Deno.build.target}`);
  }
  // Built aside, so that the output directory never holds an executable that does not start.
  using scratch = temporaryDirectory("gitsnap-compile-");
  const built = join(
    scratch.path,
    releaseName(target) + (target.includes("windows") ? ".exe" : ""),
  );
  const flags = [
    "-A",
    "--no-check",
    "--no-config",
    "--no-lock",
    "--target",
    target,
    "--output",
    built,
  ];
  const { success, stderr } = await tryRun([Deno.execPath(), "compile", ...flags, source], {
    env: { NO_COLOR: "1" },
  });
  if (!success && /denort|download/i.test(stderr)) {
    throw new ScriptError(
      `the download of Deno's runtime, denort, for ${target} failed.\n${WAYS_OUT}`,
    );
  }
  if (!success) throw new ScriptError(`deno compile failed:\n${stderr}`);
  console.log(stderr.trim());
  if (isForHost && (await tryRun([built, "--version"])).stdout !== `gitsnap version ${VERSION}\n`) {
    throw new ScriptError(
      `the bundle was embedded, but the executable does not start gitsnap.\n${WAYS_OUT}`,
    );
  }
  const path = join(directory, basename(built));
  await Deno.copyFile(built, path);
  await writeChecksum(path);
  return isForHost ? path : `${path} (not started: it is for another platform)`;
}

await runScript(async () => {
  const { flags: { all, target, out = DIST } } = parseFlags(FLAGS, Deno.args);
  const source = await bundle(out);
  for (const each of all ? TARGETS : target ?? [Deno.build.target]) {
    console.log(await compile(source, each, out));
  }
});
