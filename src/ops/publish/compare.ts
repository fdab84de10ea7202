/** Finds what publishing changes in a branch, reading only the directories that differ. */
import { GitsnapError } from "../../base/error.ts";
import { childPath, isInside } from "../../base/repo_path.ts";
import { compareText } from "../../base/text.ts";
import type { Oid } from "../../format/hash.ts";
import { isRegularFile, Mode, type TreeEntry } from "../../format/object/tree.ts";
import { type Change, isSameVersion } from "../../history/diff/trees.ts";
import { TreeReader } from "../../history/tree/reader.ts";
import type { Objects } from "../../store/objects/objects.ts";
import type { PathFilter } from "./globs.ts";

export interface CompareRules {
  /** The directory that is published to. */
  to: string;
  /** Whether what lies below `to` and is not in the source is removed. */
  deletes: boolean;
  /** Whether `--remove` covers a path or, for a directory, may cover something in it. */
  isRemoved: PathFilter;
  /** Whether `--keep` protects a path, which counts from the top of the branch. */
  isKept: PathFilter;
  /** False where the file system has no executable bit, so that the branch's own is kept. */
  trustsModes: boolean;
  /** False where a checkout writes a symlink as a file that holds its target. */
  hasSymlinks: boolean;
}

interface TreePair {
  path: string;
  theirs: Oid | undefined;
  ours: Oid | undefined;
  /** The file that takes the place of this directory, or of one above it. */
  displacedBy?: string;
}

/**
 * Lists the changes from the branch's tree, `theirs`, to `ours`, which holds the source at its
 * destination. Each level of `theirs` is fetched in one request.
 */
export async function compareWithBranch(
  objects: Objects,
  trees: { theirs: Oid | undefined; ours: Oid },
  rules: CompareRules,
): Promise<Change[]> {
  const changes: Change[] = [];
  const reader = new TreeReader(objects);
  let level: TreePair[] = [{ path: "", ...trees }];
  for (let depth = 0; level.length > 0; depth++) {
    await objects.prefetch(level.flatMap(({ theirs }) => theirs ?? []));
    const next: TreePair[] = [];
    for (const pair of level) {
      const [theirs, ours] = (await reader.read(pair.path, depth, pair.theirs, pair.ours))
        .map((entries) => new Map(entries.map((entry) => [entry.name, entry])));
      for (const name of new Set([...theirs.keys(), ...ours.keys()])) {
        const entry = { path: childPath(pair.path, name), displacedBy: pair.displacedBy };
        const { change, below } = compareEntry(entry, theirs.get(name), ours.get(name), rules);
        if (change) changes.push(change);
        if (below) next.push(below);
      }
    }
    level = next;
  }
  return changes.sort((a, b) => compareText(a.path, b.path));
}

function compareEntry(
  { path, displacedBy }: Pick<TreePair, "path" | "displacedBy">,
  theirs: TreeEntry | undefined,
  ours: TreeEntry | undefined,
  rules: CompareRules,
): { change?: Change; below?: TreePair } {
  if (!rules.hasSymlinks && theirs?.mode === Mode.symlink && theirs.oid === ours?.oid) return {};
  if (!rules.trustsModes && ours && isRegularFile(ours.mode)) {
    ours = { ...ours, mode: theirs?.mode === Mode.executable ? Mode.executable : Mode.file };
  }
  if (isSameVersion(theirs, ours)) return {};
  const isDirectory = (entry: TreeEntry | undefined) => entry?.mode === Mode.tree;
  const isRemoved = theirs && (!ours || isDirectory(theirs) !== isDirectory(ours));
  if (isRemoved && !mayRemove(path, isDirectory(theirs), rules)) {
    if (ours || displacedBy) throw directoryFileConflict(path, displacedBy ?? path, rules);
    return {};
  }
  const [before, after] = [theirs, ours].map((entry) => isDirectory(entry) ? undefined : entry);
  const [from, to] = [theirs, ours].map((entry) => isDirectory(entry) ? entry!.oid : undefined);
  return {
    change: (before ?? after) && { path, before, after },
    below: from ?? to
      ? { path, theirs: from, ours: to, displacedBy: after ? path : displacedBy }
      : undefined,
  };
}

function mayRemove(
  path: string,
  isDirectory: boolean,
  { to, deletes, isRemoved, isKept }: CompareRules,
): boolean {
  if (deletes && path === to) return true;
  const isCovered = (deletes && isInside(path, to)) || isRemoved(path, isDirectory);
  return isCovered && !isKept(path, isDirectory);
}

function directoryFileConflict(
  path: string,
  wanted: string,
  { deletes }: CompareRules,
): GitsnapError {
  const message = `cannot publish '${wanted}' without removing '${path}' from the branch`;
  return new GitsnapError("already_exists", message, {
    hint: "A file and a directory cannot share a name. " +
      (deletes ? "Change --to or --keep." : "Allow the removal with --delete, or change --to."),
    data: { path },
  });
}
