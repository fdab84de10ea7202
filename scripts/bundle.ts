/** Writes gitsnap as one self-contained file. The binaries and the archive are made from it. */
import { join } from "@std/path";
import { parseFlags } from "../src/cli/flags.ts";
import { DIST, ROOT, run, runScript } from "./lib/project.ts";

export const OUT_FLAG = {
  out: { value: "directory", help: "Where to write (default: dist)" },
} as const;

export async function bundle(directory: string): Promise<string> {
  const path = join(directory, "gitsnap.js");
  await Deno.mkdir(directory, { recursive: true });
  // Minified because every run parses the file, and so that it holds no path of this machine.
  const flags = ["--quiet", "--minify", "--config", join(ROOT, "deno.json"), "--output", path];
  await run([Deno.execPath(), "bundle", ...flags, join(ROOT, "main.ts")]);
  return path;
}

if (import.meta.main) {
  await runScript(async () => {
    console.log(await bundle(parseFlags(OUT_FLAG, Deno.args).flags.out ?? DIST));
  });
}
