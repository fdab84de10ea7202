/** Writes an archive for this machine that needs no download: Deno, the bundle and a launcher. */
import { basename, join, resolve } from "@std/path";
import { parseFlags } from "../src/cli/flags.ts";
import { bundle, OUT_FLAG } from "./bundle.ts";
import { DIST, ROOT, run, runScript, temporaryDirectory, writeChecksum } from "./lib/project.ts";
import { releaseName } from "./lib/targets.ts";

const DENO_FLAGS = "run -A --no-config --no-lock --no-remote";

// Only shell built-ins and the system's default path, so that it runs with an empty PATH.
const POSIX_LAUNCHER = `#!/bin/sh
self=$0
case $self in */*) ;; *) self=./$self ;; esac
while [ -h "$self" ]; do
  target=$(command -p readlink "$self")
  case $target in /*) self=$target ;; *) self=\${self%/*}/$target ;; esac
done
export DENO_NO_UPDATE_CHECK=1
exec "\${self%/*}/deno" ${DENO_FLAGS} "\${self%/*}/gitsnap.js" "$@"
`;

const WINDOWS_LAUNCHER = `@setlocal\r\n@set DENO_NO_UPDATE_CHECK=1\r
@"%~dp0deno.exe" ${DENO_FLAGS} "%~dp0gitsnap.js" %*\r\n`;

await runScript(async () => {
  const out = resolve(parseFlags(OUT_FLAG, Deno.args).flags.out ?? DIST);
  const name = releaseName(Deno.build.target);
  using scratch = temporaryDirectory("gitsnap-package-");
  const contents = join(scratch.path, name);
  await Deno.mkdir(contents);
  for (const file of [await bundle(out), join(ROOT, "LICENSE")]) {
    await Deno.copyFile(file, join(contents, basename(file)));
  }
  const isWindows = Deno.build.os === "windows";
  await Deno.copyFile(Deno.execPath(), join(contents, isWindows ? "deno.exe" : "deno"));
  const [launcher, script] = isWindows
    ? ["gitsnap.cmd", WINDOWS_LAUNCHER]
    : ["gitsnap", POSIX_LAUNCHER];
  await Deno.writeTextFile(join(contents, launcher), script, { mode: 0o755 });

  const archive = join(out, `${name}.tar.gz`);
  await run(["tar", "-czf", archive, "-C", scratch.path, name]);
  await writeChecksum(archive);
  console.log(archive);
});
