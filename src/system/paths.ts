/** Paths on disk. Those inside a repository are in `base/repo_path.ts`. */
import { dirname, isAbsolute, relative, resolve, SEPARATOR } from "@std/path";
import { GitsnapError } from "../base/error.ts";
import { unlessAbsent } from "./errors.ts";
import { lstat, stat } from "./files.ts";
import { IS_WINDOWS } from "./platform.ts";

/** What separates the directories in a variable such as `PATH`. */
export const PATH_LIST_SEPARATOR: string = IS_WINDOWS ? ";" : ":";

/** Git writes `/` on Windows too. */
export function withSlashes(path: string): string {
  return path.replaceAll(SEPARATOR, "/");
}

/** The path with every symlink followed, or `undefined` when the path leads nowhere. */
export function realPath(path: string): string | undefined {
  return unlessAbsent(() => Deno.realPathSync(path));
}

/** The file to replace so that a symlink at `path` stays one, even if it leads nowhere yet. */
export function followSymlink(path: string): string {
  if (!lstat(path)?.isSymlink) return path;
  return realPath(path) ??
    followSymlink(resolve(Deno.realPathSync(dirname(path)), Deno.readLinkSync(path)));
}

export function realDirectory(path: string): string {
  if (stat(path)?.isDirectory) return Deno.realPathSync(path);
  throw new GitsnapError("not_found", `cannot change to '${path}': no such directory`, {
    data: { path },
  });
}

/** An absolute path on disk as a repository path below `top`, or `undefined` if it is outside. */
export function pathBelow(top: string, path: string): string | undefined {
  const below = withSlashes(relative(top, path));
  return below === ".." || below.startsWith("../") || isAbsolute(below) ? undefined : below;
}
