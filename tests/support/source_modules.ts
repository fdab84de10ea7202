/** The modules of src/, each with its code and its imports, by their paths below src/. */
import { dirname, join, relative } from "@std/path";
import { PROJECT } from "./sandbox.ts";

export const SOURCE = join(PROJECT, "src");

function* sourceFiles(directory) {
  for (const { name, isDirectory } of Deno.readDirSync(directory)) {
    if (isDirectory) yield* sourceFiles(join(directory, name));
    else yield join(directory, name);
  }
}

export const modules = new Map([...sourceFiles(SOURCE)].map((path) => {
  const code = Deno.readTextFileSync(path).replace(/\/\*\*.*?\*\/|^\s*\/\/.*?$/gms, "");
  const named = (pattern) =>
    [...code.matchAll(pattern)].map((match) => relative(SOURCE, join(dirname(path), match[1])));
  return [relative(SOURCE, path), {
    code,
    imports: named(/(?:from |import\(\s*)"(\.[^"]+)"/g),
    // Types leave nothing behind, and a lazy import cannot run before its importer is complete.
    loadedWith: named(/^(?:import|export) (?!type )[^;]*?from "(\.[^"]+)"/gm),
  }];
}));
