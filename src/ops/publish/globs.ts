/** The globs of `--exclude`, `--keep` and `--remove`: which are mistakes, and what they match. */
import { GitsnapError } from "../../base/error.ts";
import { ancestorPaths, baseName, childPath } from "../../base/repo_path.ts";
import { printable } from "../../base/text.ts";
import { compileGlob, hasWildcard, isMalformedGlob } from "../../format/pattern/glob.ts";
import { compilePathPattern, parseIgnoreFile } from "../../format/pattern/ignore_file.ts";
import type { PublishOptions } from "./types.ts";

export type PathFilter = (path: string, isDirectory: boolean) => boolean;

/** Refuses a glob that can match nothing, and a `--remove` that cannot be what was meant. */
export function checkGlobs(options: PublishOptions): void {
  for (const flag of ["exclude", "keep", "remove"] as const) {
    const globs = options[flag] ?? [];
    if (!Array.isArray(globs) || globs.some((glob) => typeof glob !== "string")) {
      throw new GitsnapError("invalid_argument", `the option '${flag}' takes a list of globs`);
    }
    for (const glob of globs) {
      const hint = syntaxProblem(glob) ?? (flag === "remove" ? removalProblem(glob) : undefined);
      if (!hint) continue;
      const message = `invalid glob '${printable(glob)}' for --${flag}`;
      throw new GitsnapError("invalid_argument", message, { hint, data: { glob } });
    }
  }
}

function syntaxProblem(glob: string): string | undefined {
  if (glob.split("/").includes("..")) return "A glob cannot step through '..'.";
  if (!isMalformedGlob(glob)) return undefined;
  return "It has an unclosed '[', an unknown [:class:] or a final '\\'. For a '[', write '\\['.";
}

function removalProblem(glob: string): string | undefined {
  if (/^[./]*$/.test(glob.trim())) {
    return "It names no path: is a variable unset? To replace everything, use --delete.";
  }
  if (/[\r\n]/.test(glob)) return "It holds a line break. Give --remove once for each glob.";
  if (glob.startsWith("!")) return "Spare files with --keep. For a '!', write '\\!'.";
  if (/(?<!\\)\{.*,.*\}/.test(glob)) {
    return "Braces are not expanded: give --remove once for each. For a '{', write '\\{'.";
  }
}

/**
 * Whether a path of the branch is to be removed or, for a directory, may hold one that is. Only
 * such directories need to be fetched. `globs` and the literal `paths` count from `base`.
 */
export function removalFilter(
  globs: readonly string[],
  paths: readonly string[],
  base: string,
): PathFilter {
  const literals = new Set(paths.map((path) => childPath(base, path)));
  const aboveLiterals = new Set([...literals].flatMap((path) => [...ancestorPaths(path)]));
  const patterns = globs.map((glob) => fromTop(glob, base)).map((glob) => ({
    test: compilePathPattern(`/${glob}`, false),
    mayMatchBelow: directoryTest(glob),
  }));
  const matches: PathFilter = (path, isDirectory) =>
    literals.has(path) || patterns.some(({ test }) => test(path, "", isDirectory));
  return (path, isDirectory) => {
    if (literals.size + patterns.length === 0) return false;
    if (matches(path, isDirectory)) return true;
    if ([...ancestorPaths(path)].some((above) => matches(above, true))) return true;
    return isDirectory &&
      (aboveLiterals.has(path) || patterns.some(({ mayMatchBelow }) => mayMatchBelow(path)));
  };
}

/** The glob as written from the top of the branch. As in `git rm`, a plain name is one path. */
function fromTop(glob: string, base: string): string {
  const names = glob.split("/").filter((name) => name !== "" && name !== ".");
  const isAnchored = /^\.?\//.test(glob);
  const startsAtTop = !isAnchored && names.length > 1 && names[0] === base.split("/")[0];
  if (!isAnchored && names.length === 1 && hasWildcard(glob.replace(/\\./g, ""))) {
    names.unshift("**");
  }
  const start = startsAtTop ? "" : base.replace(/[*?[\\]/g, "\\$&");
  return childPath(start, names.join("/")) + (glob.endsWith("/") ? "/" : "");
}

function directoryTest(glob: string): (directory: string) => boolean {
  const names = glob.replace(/\/$/, "").split("/");
  const anyDepthFrom = names.findIndex((name) => /^\*\*+$/.test(name));
  const tests = names.slice(0, anyDepthFrom).map((name) => compileGlob(name));
  return (directory) =>
    directory.split("/").every((name, depth) => tests[depth]?.(name) ?? anyDepthFrom >= 0);
}

/**
 * Builds a filter from globs in gitignore syntax. Whatever lies in a matching directory matches
 * too. Each glob is tried on the whole path and, inside the directory `base`, on the path from
 * there.
 */
export function pathFilter(globs: readonly string[] = [], base = ""): PathFilter {
  // Here a leading `#` starts no comment, and people write `./name` for `/name`.
  const lines = globs.map((glob) => glob.replace(/^#/, "\\#").replace(/^(!?)\.\//, "$1/"));
  const patterns = parseIgnoreFile(lines.join("\n"));
  // A glob such as `.*` is about the names inside `base`, and not about `base` itself.
  const forBase = patterns.filter(({ text }) => !hasWildcard(text) || /\/./.test(text));
  const matches: PathFilter = (path, isDirectory) => {
    const isBelow = base === "" || path.startsWith(`${base}/`);
    const spellings = base !== "" && isBelow ? [path, path.slice(base.length + 1)] : [path];
    const last = (isBelow ? patterns : forBase).findLast(({ test }) =>
      spellings.some((spelling) => test(spelling, baseName(path), isDirectory))
    );
    return last?.isNegated === false;
  };
  return (path, isDirectory) =>
    patterns.length > 0 &&
    (matches(path, isDirectory) || [...ancestorPaths(path)].some((above) => matches(above, true)));
}
