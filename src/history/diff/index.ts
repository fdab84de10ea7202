import { childPath, isInside } from "../../base/repo_path.ts";
import { compareText } from "../../base/text.ts";
import type { Oid } from "../../format/hash.ts";
import type { CacheTree } from "../../format/index/extensions.ts";
import { Pathspec } from "../../format/pattern/pathspec.ts";
import { Mode } from "../../format/object/tree.ts";
import type { Index } from "../../store/index/index.ts";
import type { Objects } from "../../store/objects/objects.ts";
import { type Change, isSameVersion, type Version, versionOf } from "./trees.ts";
import { TreeReader } from "../tree/reader.ts";

/**
 * What is staged: how the index differs from `tree`, in index order. Conflicted paths are left out,
 * and an intent-to-add entry counts as absent. A directory that the cache tree knows is not read.
 */
export async function diffTreeToIndex(
  objects: Objects,
  tree: Oid | undefined,
  index: Index,
  pathspec: Pathspec = Pathspec.all,
): Promise<Change[]> {
  const entries = index.table;
  const changes: Change[] = [];
  const reader = new TreeReader(objects);
  let next = 0;

  function record(path: string, before: Version | undefined, after: Version | undefined): void {
    const isSubmodule = before?.mode === Mode.gitlink || after?.mode === Mode.gitlink;
    if (isSameVersion(before, after) || !pathspec.matches(path, isSubmodule)) return;
    changes.push({ path, before: versionOf(before), after: versionOf(after) });
  }

  /** Passes the entries that sort before `path`, or all: the tree has none of them. */
  function takeAdditions(path?: string): void {
    for (; next < entries.length; next++) {
      const entry = entries.at(next)!;
      if (path !== undefined && compareText(entry.path, path) >= 0) return;
      if (entry.stage === 0 && !entry.intentToAdd) record(entry.path, undefined, entry);
    }
  }

  function compareFile(path: string, before: Version): void {
    const entry = entries.at(next)?.path === path ? entries.at(next++) : undefined;
    if (!entry?.stage) record(path, before, entry?.intentToAdd ? undefined : entry);
  }

  async function compare(
    directory: string,
    oid: Oid,
    depth: number,
    cache?: CacheTree,
  ): Promise<void> {
    if (cache?.known?.oid === oid && coversDirectory(directory, cache.known.entryCount)) {
      next += cache.known.entryCount;
      return;
    }
    const [listing] = await reader.read(directory, depth, oid);
    for (const item of listing) {
      const path = childPath(directory, item.name);
      takeAdditions(item.mode === Mode.tree ? `${path}/` : path);
      if (item.mode !== Mode.tree) compareFile(path, item);
      else if (pathspec.mayMatchBelow(path)) {
        await compare(path, item.oid, depth + 1, cache?.children.get(item.name));
      }
    }
  }

  /** Whether exactly the next `count` entries are in `directory`, as the cache tree claims. */
  function coversDirectory(directory: string, count: number): boolean {
    const isIn = (at: number) =>
      at >= 0 && at < entries.length && isInside(entries.at(at)!.path, directory);
    return isIn(next + count - 1) && !isIn(next + count);
  }

  if (tree) await compare("", tree, 0, index.cacheTree);
  takeAdditions();
  return changes;
}
