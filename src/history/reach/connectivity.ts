/**
 * Having an object is not having all that it leads to: an interrupted transfer leaves strays.
 * Only what refs reach is taken on trust.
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

/** Where refs lead. */
export interface Tips {
  /** What they hold. */
  objects: Set<Oid>;
  /** The commits among those, after peeling tags. */
  commits: Set<Oid>;
}

/** `more` are known to be complete, though no ref names them yet. */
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
  graph: CommitCache,
  tips: Tips,
  links: Links,
  options: { commitsOnly?: boolean } = {},
): Promise<Oid | undefined> {
  const { objects } = graph;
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
    const walk = new Walk(graph, { include, exclude: [...tips.commits] });
    const strays = new Map((include.length > 0 ? await walk.all() : []).map((c) => [c.oid, c]));
    if (options.commitsOnly) return undefined;

    for (const { tree, parents } of strays.values()) {
      contents.set(tree, "tree");
      for (const parent of parents) commits.add(parent);
    }
    const trusted: Oid[] = [];
    for (const oid of commits) if (!strays.has(oid)) trusted.push((await graph.node(oid)).tree);
    return await findGapBelow(objects, contents, trusted);
  } catch (error) {
    if (hasCode(error, "missing_object")) return error.data.oid as Oid;
    throw error;
  }
}

/**
 * New commits mostly name what their parents hold, so `trusted` trees are searched for the links
 * first. That goes down only where something has changed, and leaves little to be read in full.
 */
async function findGapBelow(
  objects: Objects,
  links: Links,
  trusted: readonly Oid[],
): Promise<Oid | undefined> {
  const sound = new Set(trusted);
  let open = [...links.keys()].filter((oid) => !sound.has(oid)).length;
  const changed = [...sound].filter((oid) => !links.has(oid));
  for (const tree of changed) {
    if (open === 0) return undefined;
    for (const { oid, mode } of objects.has(tree) ? await objects.readTree(tree) : []) {
      if (mode === Mode.gitlink || sound.has(oid)) continue;
      sound.add(oid);
      if (links.has(oid)) open--;
      else if (mode === Mode.tree) changed.push(oid);
    }
  }

  const blobs: Oid[] = [];
  for (const [oid, type] of links) {
    if (sound.has(oid)) continue;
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
