/**
 * A diff has three steps. First come the changed paths: between two trees here, and between a tree
 * and the index in `index.ts`. `renames.ts` then pairs deletions with additions, scored by
 * `similarity.ts`. Last, `lines/` compares a file's lines, and `hunks.ts` groups the edits under
 * the function names of `headings.ts` and `language_headings.ts`. `combined.ts` does that for a
 * merge, and `words.ts` compares a hunk again by the word.
 *
 * `rename_settings.ts` reads the config for renames, and `read_text.ts` a blob unless it is binary.
 *
 * @module
 */
import { childPath } from "../../base/repo_path.ts";
import type { Oid } from "../../format/hash.ts";
import type { Pathspec } from "../../format/pattern/pathspec.ts";
import { type FileMode, isRegularFile, Mode } from "../../format/object/tree.ts";
import type { Objects } from "../../store/objects/objects.ts";
import { TreeReader } from "../tree/reader.ts";

/** What a path holds. */
export interface Version {
  /** What kind of thing it is. */
  mode: FileMode;
  /** The id of its content. */
  oid: Oid;
}

/** A file that differs between two states. It has no `before` if added, no `after` if deleted. */
export interface Change {
  path: string;
  before?: Version;
  after?: Version;
  /** Where `before` is, for a rename or a copy. */
  oldPath?: string;
  /** How much of a renamed or copied file is the same, in percent. */
  similarity?: number;
  isCopy?: boolean;
}

/** What happened to a file. A type change is between file, symlink and submodule. */
export type ChangeKind = "added" | "deleted" | "modified" | "typeChanged" | "renamed" | "copied";

export function kindOfChange({ before, after, similarity, isCopy }: Change): ChangeKind {
  if (!before) return "added";
  if (!after) return "deleted";
  if (similarity !== undefined) return isCopy ? "copied" : "renamed";
  return isSameType(before.mode, after.mode) ? "modified" : "typeChanged";
}

export function isSameType(a: FileMode, b: FileMode): boolean {
  return a === b || (isRegularFile(a) && isRegularFile(b));
}

export function isSameVersion(a: Version | undefined, b: Version | undefined): boolean {
  return a?.oid === b?.oid && a?.mode === b?.mode;
}

/**
 * The files that differ, in index order. Directories that are the same are not read. With `trees`,
 * each directory that differs comes before its files.
 */
export async function diffTrees(
  objects: Objects,
  from: Oid | undefined,
  to: Oid | undefined,
  pathspec?: Pathspec,
  { recursive = true, trees = false }: { recursive?: boolean; trees?: boolean } = {},
): Promise<Change[]> {
  const changes: Change[] = [];
  const reader = new TreeReader(objects);

  async function compare(directory: string, depth: number, from?: Oid, to?: Oid): Promise<void> {
    for (const [before, after] of await reader.readDiffering(directory, depth, from, to)) {
      const { name, mode } = (before ?? after)!;
      const path = childPath(directory, name);
      if (mode !== Mode.tree) {
        if (pathspec?.matches(path, mode === Mode.gitlink) === false) continue;
        changes.push({ path, before: versionOf(before), after: versionOf(after) });
      } else if (pathspec?.mayMatchBelow(path) !== false) {
        if (trees) changes.push({ path, before: versionOf(before), after: versionOf(after) });
        if (recursive) await compare(path, depth + 1, before?.oid, after?.oid);
      }
    }
  }

  if (from !== to) await compare("", 0, from, to);
  return changes;
}

/** Only the mode and id of an entry of a tree or the index. */
export function versionOf(entry: Version | undefined): Version | undefined {
  return entry && { mode: entry.mode, oid: entry.oid };
}
