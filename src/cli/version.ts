import { VERSION } from "../base/version.ts";
import { toJson } from "./output.ts";

/** The git whose behaviour gitsnap follows. Tools choose the flags that they pass by it. */
const GIT_VERSION = "2.39.0";

/** Under the name `git`, the version has git's form, with the vendor's own in brackets as Apple's. */
export function versionText({ json, asGit }: { json: boolean; asGit?: boolean }): string {
  if (json) return toJson({ version: VERSION });
  return asGit || isBinaryNamedGit()
    ? `git version ${GIT_VERSION} (gitsnap ${VERSION})`
    : `gitsnap version ${VERSION}`;
}

/** A compiled binary has no launcher to pass `--as-git`, but knows the name that it was run by. */
function isBinaryNamedGit(): boolean {
  return Deno.build.standalone && /(^|[\\/])git(\.exe)?$/i.test(process.argv0);
}
