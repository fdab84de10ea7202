import { corrupt, GitsnapError } from "../../base/error.ts";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import type { Oid } from "../../format/hash.ts";
import type { CacheTree } from "../../format/index/extensions.ts";
import { encodeTree, Mode, type TreeEntry } from "../../format/object/tree.ts";
import type { Index } from "./index.ts";
import type { ObjectStore } from "../objects/object_store.ts";
import { MemoryObjects } from "../objects/objects.ts";

/** Stores the index's trees and returns the top one. The cache tree spares unchanged directories. */
export async function writeIndexTree(
  objects: ObjectStore,
  index: Index,
  { missingOk = false }: { missingOk?: boolean } = {},
): Promise<Oid> {
  refuseConflicts(index);
  // In a partial clone, the remote has what is missing.
  const checksBlobs = !missingOk && !objects.fetchMissing;
  // With no cache tree every entry is needed, and all at once is the quicker way to decode them.
  const entries = index.cacheTree.children.size === 0 ? index.entries : index.table;
  const trees = new MemoryObjects(objects.hash);
  let next = 0;

  /** Consumes the entries below `prefix`, which is empty or ends in `/`. */
  async function writeDirectory(prefix: string, cache: CacheTree, depth: number): Promise<Oid> {
    enforceLimit("the depth of a directory", depth, LIMITS.treeDepth);
    const first = next;
    const isBelow = (position: number) =>
      position >= 0 && !!entries.at(position)?.path.startsWith(prefix);
    const { known } = cache;
    const end = first + (known?.entryCount ?? 0);
    if (known && isBelow(end - 1) && !isBelow(end) && objects.has(known.oid)) {
      next = end;
      return known.oid;
    }

    const listing = new Map<string, TreeEntry>();
    const children = new Map<string, CacheTree>();
    // A directory with an intent-to-add entry stays unknown: its tree does not cover the index.
    let isComplete = true;
    while (isBelow(next)) {
      const { path, mode, oid, intentToAdd } = entries.at(next)!;
      const slash = path.indexOf("/", prefix.length);
      const name = path.slice(prefix.length, slash < 0 ? undefined : slash);
      if (listing.has(name)) {
        throw corrupt("the index", `'${prefix}${name}' is a file and a directory`);
      }
      if (slash < 0) {
        next++;
        if (intentToAdd) isComplete = false;
        else if (checksBlobs && mode !== Mode.gitlink && !objects.has(oid)) {
          throw notStored(path, oid);
        } else listing.set(name, { mode, name, oid });
        continue;
      }
      const child: CacheTree = cache.children.get(name) ?? { children: new Map() };
      children.set(name, child);
      const tree = await writeDirectory(path.slice(0, slash + 1), child, depth + 1);
      if (!child.known) isComplete = false;
      if (tree !== objects.hash.emptyTree) listing.set(name, { mode: Mode.tree, name, oid: tree });
    }

    const oid = await trees.write("tree", encodeTree([...listing.values()]));
    cache.children = children;
    cache.known = isComplete ? { oid, entryCount: next - first } : undefined;
    index.isDirty = true;
    return oid;
  }

  const top = await writeDirectory("", index.cacheTree, 0);
  await objects.writeAll(trees.own);
  return top;
}

function notStored(path: string, oid: Oid): GitsnapError {
  return new GitsnapError("missing_object", `the object ${oid} of '${path}' is not stored`, {
    hint: "Store it with 'gitsnap hash-object -w <file>', or unstage the file.",
    data: { oid, path },
  });
}

export function refuseConflicts(index: Index): void {
  const paths = index.conflictedPaths();
  if (paths.length === 0) return;
  throw new GitsnapError(
    "conflict",
    `there are unresolved conflicts in:\n\t${paths.join("\n\t")}`,
    {
      hint: "Resolve them, then mark each with 'gitsnap add' or 'gitsnap rm'. " +
        "To give up what caused them, run 'gitsnap reset --merge'.",
      data: { paths },
    },
  );
}
