/** The portable archive: Deno, the bundle and a launcher, to be unpacked anywhere. */
import { fromFileUrl, join } from "@std/path";
import { ROOT, run, ScriptError, temporaryDirectory } from "../lib/project.ts";
import { DENO_VERSION, releaseName, RUNTIME_PACKAGES, type Target } from "../lib/targets.ts";

export const TEMPLATES: string = join(ROOT, "scripts/package");

const WINDOWS_LAUNCHER = `@setlocal\r\n@set DENO_NO_UPDATE_CHECK=1\r
@"%~dp0deno.exe" run -A --no-config --no-lock --no-remote "%~dp0gitsnap.js" %*\r\n`;

const isWindows = (target: string) => target.includes("windows");
const runtimeName = (target: string) => isWindows(target) ? "deno.exe" : "deno";

/** Has Deno fetch a target's runtime from npm into its cache, checked against the lock file. */
export async function downloadRuntime(target: Target): Promise<string> {
  const manifest = `npm:${RUNTIME_PACKAGES[target]}@${DENO_VERSION}/package.json`;
  const flags = ["--no-config", "--frozen", "--lock", join(TEMPLATES, "runtimes.lock")];
  const code = `import "${manifest}" with { type: "json" };
    console.log(import.meta.resolve("${manifest}"));`;
  const { stdout } = await run([Deno.execPath(), "eval", ...flags, code]);
  return fromFileUrl(new URL(runtimeName(target), stdout.trim()));
}

export async function writeArchive(
  target: Target,
  { runtime, bundle, out }: { runtime: string; bundle: string; out: string },
): Promise<string> {
  if (Deno.build.os === "windows" && !isWindows(target)) {
    throw new ScriptError(`Windows has no executable bit: package ${target} on Linux or macOS`);
  }
  using scratch = temporaryDirectory("gitsnap-package-");
  const name = releaseName(target);
  const contents = join(scratch.path, name);
  const [launcher, script] = isWindows(target)
    ? ["gitsnap.cmd", WINDOWS_LAUNCHER]
    : ["gitsnap", await Deno.readTextFile(join(TEMPLATES, "gitsnap.sh"))];
  await Deno.mkdir(contents);
  await Deno.writeTextFile(join(contents, launcher), script, { mode: 0o755 });
  await Deno.writeFile(join(contents, runtimeName(target)), await Deno.readFile(runtime), {
    mode: 0o755,
  });
  await Deno.copyFile(bundle, join(contents, "gitsnap.js"));
  await Deno.copyFile(join(ROOT, "LICENSE"), join(contents, "LICENSE"));
  await Deno.copyFile(join(TEMPLATES, "DENO_LICENSE"), join(contents, "DENO_LICENSE"));

  const archive = join(out, name + (isWindows(target) ? ".zip" : ".tar.gz"));
  await (isWindows(target) ? writeZip : writeTarball)(scratch.path, name, archive);
  return archive;
}

/** Archives `parent/name`. Deno compresses several times faster than `tar -z` does. */
export async function writeTarball(parent: string, name: string, path: string): Promise<void> {
  // Without COPYFILE_DISABLE, macOS adds a `._` file for each file.
  await run(["tar", "-cf", "plain.tar", name], { cwd: parent, env: { COPYFILE_DISABLE: "1" } });
  const { readable } = await Deno.open(join(parent, "plain.tar"));
  await Deno.writeFile(path, readable.pipeThrough(new CompressionStream("gzip")));
}

async function writeZip(parent: string, name: string, path: string): Promise<void> {
  // Windows has no `zip`, but its own `tar` writes that format.
  const command = Deno.build.os === "windows"
    ? [join(Deno.env.get("SystemRoot")!, "System32/tar.exe"), "-acf"]
    : ["zip", "-qrX"];
  await run([...command, "new.zip", name], { cwd: parent });
  await Deno.copyFile(join(parent, "new.zip"), path);
}
