/** Finds the attributes of the branch, at no cost to one that has no `.gitattributes`. */
import { ancestorPaths, baseName, childPath, parentPath } from "../../base/repo_path.ts";
import type { Oid } from "../../format/hash.ts";
import { isRegularFile, Mode } from "../../format/object/tree.ts";
import { decodeRulesFile } from "../../format/text_file.ts";
import type { Change } from "../../history/diff/trees.ts";
import type { TreeEdit } from "../../history/tree/edit.ts";
import type { Objects } from "../../store/objects/objects.ts";
import type { ReadText } from "../shared/lfs/branch.ts";
import type { Content } from "./content.ts";

/** The branch's tree, the files that are published to it, and what those change. */
export interface Publication {
  theirs: Oid | undefined;
  files: readonly TreeEdit[];
  changes: readonly Change[];
}

/** Whether the source brings rules under which its files may be converted, or go to LFS. */
export function hasAttributes({ files }: Content): boolean {
  return files.some(({ path }) => baseName(path) === ".gitattributes");
}

/**
 * Reads the attribute files over `files`, and `.lfsconfig`, as they will be after the publish.
 * `undefined` if there is no attribute file.
 */
export async function rulesAfter(
  objects: Objects,
  { theirs, files, changes }: Publication,
  readBlob: (oid: Oid) => Promise<Uint8Array>,
): Promise<{ read: ReadText; usesLfs: boolean } | undefined> {
  const isRules = (path: string) => baseName(path) === ".gitattributes" || path === ".lfsconfig";
  const directories = new Set<string>();
  for (const [path] of files) {
    if (directories.has(parentPath(path))) continue;
    for (const directory of ["", ...ancestorPaths(path)]) directories.add(directory);
  }
  const blobs = new Map<string, Oid>();
  // The comparison has read these trees already, or made the same ones from the source.
  const trees: [string, Oid][] = theirs && files.length > 0 ? [["", theirs]] : [];
  for (const [directory, tree] of trees) {
    for (const { name, mode, oid } of await objects.readTree(tree)) {
      if (mode !== Mode.tree && !name.startsWith(".")) continue;
      const path = childPath(directory, name);
      if (mode === Mode.tree && directories.has(path)) trees.push([path, oid]);
      else if (isRules(path) && isRegularFile(mode)) blobs.set(path, oid);
    }
  }
  for (const { path, after } of changes.filter(({ path }) => isRules(path))) {
    if (after && isRegularFile(after.mode)) blobs.set(path, after.oid);
    else blobs.delete(path);
  }
  async function read(path: string): Promise<string | undefined> {
    const oid = blobs.get(path);
    return oid && decodeRulesFile(await readBlob(oid), path);
  }
  const texts = await Array.fromAsync([...blobs.keys()].filter((it) => it !== ".lfsconfig"), read);
  if (texts.length === 0) return undefined;
  return { read, usesLfs: texts.some((text) => text!.includes("filter=lfs")) };
}
