/** Where in the branch the files go. */
import { maskLogins } from "../../base/mask.ts";
import { childPath } from "../../base/repo_path.ts";
import type { Oid } from "../../format/hash.ts";
import { Mode } from "../../format/object/tree.ts";
import { checkSafePath, unsafePath } from "../../format/safe_path.ts";
import { findInTree } from "../../history/tree/files.ts";
import type { Objects } from "../../store/objects/objects.ts";
import { IS_WINDOWS } from "../../system/platform.ts";

export interface Destination {
  /** A path in the repository; `""` is its top. */
  path: string;
  /** Whether the path was written so that it can only be a directory, as with a final slash. */
  isDirectory: boolean;
}

export function parseDestination(to = ""): Destination {
  const names = to.split(IS_WINDOWS ? /[\\/]/ : "/");
  if (maskLogins(to) !== to) {
    throw unsafePath(to, "it is a URL with a login, not a path in the branch");
  }
  if (/^\/+[^/]/.test(to)) throw unsafePath(to, "it must be relative to the top of the branch");
  const path = names.filter((name) => name !== "" && name !== ".").join("/");
  if (path !== "") checkSafePath(path, Mode.tree);
  return { path, isDirectory: path === "" || /^\.?$/.test(names.at(-1)!) };
}

/**
 * Gives each file's path in the branch. As with `cp`, a single file goes into a directory that
 * exists or is written with a final slash, and otherwise takes the destination as its name.
 */
export async function destinationPaths(
  objects: Objects,
  tree: Oid | undefined,
  { path, isDirectory }: Destination,
  isSingleFile: boolean,
): Promise<(file: string) => string> {
  const goesInside = !isSingleFile || isDirectory ||
    (tree !== undefined && (await findInTree(objects, tree, path))?.mode === Mode.tree);
  return (file) => goesInside ? childPath(path, file) : path;
}
