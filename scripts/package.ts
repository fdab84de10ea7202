/** Writes a release's files, all but the compiled binaries, each with its checksum. */
import { join, resolve } from "@std/path";
import { VERSION } from "../src/base/version.ts";
import { parseFlags } from "../src/cli/flags.ts";
import { bundle, bundleLibrary, OUT_FLAG } from "./bundle.ts";
import { DIST, runScript, ScriptError, writeChecksum } from "./lib/project.ts";
import { type Target, TARGETS } from "./lib/targets.ts";
import { downloadRuntime, TEMPLATES, writeArchive } from "./package/archive.ts";
import { writeDeclarations } from "./package/declarations.ts";
import { writeNpmPackage } from "./package/npm.ts";

const FLAGS = {
  target: { value: "triple", repeat: true, choices: TARGETS, help: "What to make an archive for" },
  all: { help: "Make an archive for every target" },
  url: { value: "url", help: "Where the files will be served from, for install.sh" },
  ...OUT_FLAG,
} as const;

async function writeInstallScript(url: string, out: string): Promise<string> {
  const script = (await Deno.readTextFile(join(TEMPLATES, "install.sh")))
    .replace("@VERSION@", VERSION)
    .replace("@RELEASE@", () => url.replaceAll("'", "%27"));
  const path = join(out, "install.sh");
  await Deno.writeTextFile(path, script, { mode: 0o755 });
  return path;
}

async function finish(path: string): Promise<string> {
  await writeChecksum(path);
  console.log(path);
  return path;
}

await runScript(async () => {
  const { flags } = parseFlags(FLAGS, Deno.args);
  if (flags.url && !URL.canParse(flags.url)) throw new ScriptError("--url needs a whole URL");
  const out = resolve(flags.out ?? DIST);
  const script = await finish(await bundle(out));
  await finish(await bundleLibrary(out));
  await finish(await writeDeclarations(out));
  await finish(await writeNpmPackage(script, out));
  await finish(await writeInstallScript(flags.url ?? "", out));

  // With no target named, the Deno that is running is packed, so nothing is downloaded.
  const named = flags.all ? TARGETS : flags.target;
  for (const target of (named ?? [Deno.build.target]) as Target[]) {
    const runtime = named ? await downloadRuntime(target) : Deno.execPath();
    await finish(await writeArchive(target, { runtime, bundle: script, out }));
  }
});
