/** The npm package: the bundle, and a launcher that runs it on npm's `deno`. */
import { join } from "@std/path";
import { VERSION } from "../../src/base/version.ts";
import { ROOT, temporaryDirectory } from "../lib/project.ts";
import { DENO_VERSION } from "../lib/targets.ts";
import { TEMPLATES, writeTarball } from "./archive.ts";

const MANIFEST = {
  name: "gitsnap",
  version: VERSION,
  description: "A Git client that turns a directory into a commit on a server, without git",
  license: "MIT",
  type: "module",
  bin: { gitsnap: "launcher.cjs" },
  // Exact, because the launcher calls a file of that package that is not a public API.
  dependencies: { deno: DENO_VERSION },
};

export async function writeNpmPackage(bundle: string, out: string): Promise<string> {
  using scratch = temporaryDirectory("gitsnap-npm-");
  const contents = join(scratch.path, "package");
  await Deno.mkdir(contents);
  await Deno.writeTextFile(join(contents, "package.json"), JSON.stringify(MANIFEST, null, 2));
  await Deno.copyFile(bundle, join(contents, "gitsnap.js"));
  await Deno.copyFile(join(TEMPLATES, "launcher.cjs"), join(contents, "launcher.cjs"));
  for (const name of ["LICENSE", "README.md"]) {
    await Deno.copyFile(join(ROOT, name), join(contents, name));
  }
  const path = join(out, `gitsnap-${VERSION}.tgz`);
  await writeTarball(scratch.path, "package", path);
  return path;
}
