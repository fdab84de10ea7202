/**
 * The connectivity check. An interrupted transfer can leave an object without those that it names,
 * so only what refs reach is taken to be complete.
 *
 * @module
 */
import { hasCode } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import type { Links } from "../../format/object/links.ts";
import { Mode } from "../../format/object/tree.ts";
import type { Objects } from "../../store/objects/objects.ts";
import type { Repository } from "../../store/repository.ts";
import type { CommitCache } from "../walk/commit_cache.ts";
import { Walk } from "../walk/walk.ts";

/** The objects that a repository's refs point to. */
export interface Tips {
  /** The ids that the refs hold. */
  objects: Set<Oid>;
  /** The commits among those, after peeling tags. */
  commits: Set<Oid>;
}

/**
 * Reads the tips of all refs. `more` adds objects that are complete, though no ref names them yet.
 */
export async function readTips({ refs, objects }: Repository, more: readonly Oid[]): Promise<Tips> {
  const named = [refs.head().oid ?? [], refs.list().map(({ oid }) => oid), more].flat();
  const present = [...new Set(named)].filter((oid) => objects.has(oid));
  return { objects: new Set(present), commits: new Set(await objects.commitsAmong(present)) };
}

/**
 * An object that `links` lead to and that is missing, if there is one. With `commitsOnly`, as in a
 * partial clone, trees and blobs may be missing.
 */
export async function findMissingObject(
  commitCache: CommitCache,
  tips: Tips,
  links: Links,
  options: { commitsOnly?: boolean } = {},
): Promise<Oid | undefined> {
  const { objects } = commitCache;
  const commits = new Set<Oid>();
  const contents: Links = new Map();
  try {
    for (let [oid, type] of links) {
      for (let depth = 1; type === "tag"; depth++) {
        if (!objects.has(oid)) return oid;
        ({ object: oid, type } = await objects.readTag(oid, depth));
      }
      if (type !== "commit") contents.set(oid, type);
      else if (objects.has(oid)) commits.add(oid);
      else return oid;
    }
    const include = [...commits].filter((oid) => !tips.commits.has(oid));
    const walk = new Walk(commitCache, { include, exclude: [...tips.commits] });
    const newCommits = new Map((include.length > 0 ? await walk.all() : []).map((c) => [c.oid, c]));
    if (options.commitsOnly) return undefined;

    for (const { tree, parents } of newCommits.values()) {
      contents.set(tree, "tree");
      for (const parent of parents) commits.add(parent);
    }
    const trusted: Oid[] = [];
    for (const oid of commits) {
      if (!newCommits.has(oid)) trusted.push((await commitCache.node(oid)).tree);
    }
    return await findMissingInTrees(objects, contents, trusted);
  } catch (error) {
    if (hasCode(error, "missing_object")) return error.data.oid as Oid;
    throw error;
  }
}

/**
 * New commits mostly name what their parents hold, so `trusted` trees are searched for the links
 * first. That goes down only where something has changed, and leaves little to be read in full.
 */
async function findMissingInTrees(
  objects: Objects,
  links: Links,
  trusted: readonly Oid[],
): Promise<Oid | undefined> {
  const complete = new Set(trusted);
  let unchecked = [...links.keys()].filter((oid) => !complete.has(oid)).length;
  const changed = [...complete].filter((oid) => !links.has(oid));
  for (const tree of changed) {
    if (unchecked === 0) return undefined;
    for (const { oid, mode } of objects.has(tree) ? await objects.readTree(tree) : []) {
      if (mode === Mode.gitlink || complete.has(oid)) continue;
      complete.add(oid);
      if (links.has(oid)) unchecked--;
      else if (mode === Mode.tree) changed.push(oid);
    }
  }

  const blobs: Oid[] = [];
  for (const [oid, type] of links) {
    if (complete.has(oid)) continue;
    if (type === "blob") blobs.push(oid);
    else {
      for (const { mode, oid: child } of await objects.readTree(oid)) {
        if (mode !== Mode.gitlink) links.set(child, mode === Mode.tree ? "tree" : "blob");
      }
    }
  }
  await objects.prefetch(blobs);
  return blobs.find((oid) => !objects.has(oid));
}
