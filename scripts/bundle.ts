/** Writes gitsnap as one self-contained file. The binaries and the archive are made from it. */
import { join, resolve } from "@std/path";
import { parseFlags } from "../src/cli/flags.ts";
import { checkTemplatesKept, type Layout, nestModules } from "./lib/nest_modules.ts";
import { DIST, ROOT, run, runScript, ScriptError, temporaryDirectory } from "./lib/project.ts";

export const OUT_FLAG = {
  out: { value: "directory", help: "Where to write (default: dist)" },
} as const;

/** A change to the text that `deno bundle` writes. */
export interface Patch {
  name: string;
  pattern: RegExp;
  replacement: string;
}

const PATCHES: readonly Patch[] = [
  // `@std/path` asks `process` for the platform and the directory, and `Deno` only if that gives
  // nothing. The first touch of `process` loads much of Node, which adds half to Deno's start.
  { name: "platform probe", pattern: /\bglobal\.process\?\.platform\b/g, replacement: "undefined" },
  { name: "directory probe", pattern: /\bglobal\.process\?\.cwd\b/g, replacement: "undefined" },
];

/** The bundler names each lazy module's initialiser after the module's path on this machine. */
const MODULE_PATHS: Patch = {
  name: "module paths",
  pattern: /(= __esm\(\{\s*(?:async )?)".*"\(/g,
  replacement: "$1init(",
};

const LAYOUT: Layout = {
  eager: ["src/cli/main.ts", "src/cli/commands/status.ts", "src/cli/commands/log.ts"],
  // Opening a repository is synchronous, so the source cannot use `import()` for this.
  deferred: ["ReftableBackend"],
};

/** Locked apart from `deno.lock`, all of which is downloaded by whoever runs the source. */
const ESBUILD = [
  "--no-config",
  "--frozen",
  "--lock",
  join(ROOT, "scripts/esbuild.lock"),
  "npm:esbuild@0.28.2",
];

const USING_DECLARATION = /(?:^|[;{}(])\s*(?:await )?using [\w$]+(?:\s*=| of\b)/gm;

export async function bundle(directory: string): Promise<string> {
  await Deno.mkdir(directory, { recursive: true });
  return await bundleModule("main.ts", join(directory, "gitsnap.js"), PATCHES, LAYOUT);
}

/** The library as one module, which needs no import map. Its first line names its types. */
export async function bundleLibrary(directory: string): Promise<string> {
  const path = join(directory, "gitsnap-lib.js");
  const code = await Deno.readTextFile(
    await bundleModule("scripts/package/library.ts", path, [...PATCHES, MODULE_PATHS]),
  );
  await Deno.writeTextFile(path, `// @ts-self-types="./gitsnap-lib.d.ts"\n${code}`);
  return path;
}

/** `entry` counts from the project's top. A build that fails leaves `path` as it was. */
export async function bundleModule(
  entry: string,
  path: string,
  patches: readonly Patch[] = [],
  layout?: Layout,
): Promise<string> {
  const flags = ["--quiet", "--config", join(ROOT, "deno.json")];
  const { stdout } = await run([Deno.execPath(), "bundle", ...flags, resolve(ROOT, entry)]);
  const patched = patches.reduce(applyPatch, stdout);
  const code = await shorten(layout ? nestModules(patched, layout) : patched);
  checkTemplatesKept(code);
  checkDisposals(stdout, code);
  await Deno.writeTextFile(path, code);
  return path;
}

function applyPatch(code: string, { name, pattern, replacement }: Patch): string {
  const patched = code.replace(pattern, replacement);
  if (patched !== code) return patched;
  throw new ScriptError(`the patch '${name}' matches nothing in the bundle: ${pattern}`);
}

/**
 * Every run reads the whole file, so spaces and long names go. Statements stay as they are:
 * `deno bundle --minify` also rewrites those, and turns `using file = open(); return file.read()`
 * into `return open().read()`, which never closes the file.
 */
async function shorten(code: string): Promise<string> {
  using scratch = temporaryDirectory("gitsnap-bundle-");
  const input = join(scratch.path, "long.mjs");
  await Deno.writeTextFile(input, code);
  const flags = ["--format=esm", "--minify-whitespace", "--minify-identifiers"];
  return (await run([Deno.execPath(), "run", "-A", ...ESBUILD, ...flags, input])).stdout;
}

export function checkDisposals(original: string, shortened: string): void {
  const count = (code: string) => code.match(USING_DECLARATION)?.length ?? 0;
  if (count(shortened) === count(original)) return;
  throw new ScriptError(
    `the bundle has ${count(shortened)} of the source's ${count(original)} 'using' declarations`,
  );
}

if (import.meta.main) {
  await runScript(async () => {
    console.log(await bundle(parseFlags(OUT_FLAG, Deno.args).flags.out ?? DIST));
  });
}
