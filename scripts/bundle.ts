/** Writes gitsnap as one self-contained file. The binaries and the archive are made from it. */
import { join } from "@std/path";
import { parseFlags } from "../src/cli/flags.ts";
import { DIST, ROOT, run, runScript } from "./lib/project.ts";

export const OUT_FLAG = {
  out: { value: "directory", help: "Where to write (default: dist)" },
} as const;

export async function bundle(directory: string): Promise<string> {
  await Deno.mkdir(directory, { recursive: true });
  return await bundleModule("main.ts", join(directory, "gitsnap.js"));
}

/** `entry` counts from the project's top. */
export async function bundleModule(entry: string, path: string): Promise<string> {
  // Minified because every run parses the file, and so that it holds no path of this machine.
  const flags = ["--quiet", "--minify", "--config", join(ROOT, "deno.json"), "--output", path];
  await run([Deno.execPath(), "bundle", ...flags, join(ROOT, entry)]);
  await Deno.writeTextFile(path, withoutProcessProbes(await Deno.readTextFile(path)));
  return path;
}

/**
 * `@std/path` asks `process` for the platform and the directory, and `Deno` only if that gives
 * nothing. The first touch of `process` loads much of Node, which takes half as long as Deno's start.
 */
function withoutProcessProbes(code: string): string {
  return code.replace(/[\w$]+\.process\?\.(platform|cwd)\b/g, "undefined");
}

if (import.meta.main) {
  await runScript(async () => {
    console.log(await bundle(parseFlags(OUT_FLAG, Deno.args).flags.out ?? DIST));
  });
}
