import { VERSION } from "../base/version.ts";
import { parseFlags } from "./flags.ts";
import { COMMON_FLAGS } from "./global_flags.ts";
import { toJson } from "./output.ts";

/** The git whose behaviour gitsnap follows. Tools choose the flags that they pass by it. */
const GIT_VERSION = "2.39.0";

const FLAGS = { "build-options": { help: "Also name the runtime" }, ...COMMON_FLAGS } as const;

/** Under the name `git`, the version has git's form, with the vendor's own in brackets as Apple's. */
export function versionText(
  words: readonly string[],
  { json, asGit }: { json: boolean; asGit?: boolean },
): string {
  const { flags } = parseFlags(FLAGS, words);
  if (json) return toJson({ version: VERSION });
  const version = asGit || isBinaryNamedGit()
    ? `git version ${GIT_VERSION} (gitsnap ${VERSION})`
    : `gitsnap version ${VERSION}`;
  const build = [`cpu: ${Deno.build.arch}`, `deno: ${Deno.version.deno}`];
  return [version, ...flags["build-options"] ? build : []].join("\n");
}

/** A compiled binary has no launcher to pass `--as-git`, but knows the name that it was run by. */
function isBinaryNamedGit(): boolean {
  return Deno.build.standalone && /(^|[\\/])git(\.exe)?$/i.test(process.argv0);
}
