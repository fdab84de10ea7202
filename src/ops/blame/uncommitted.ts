/** A file's uncommitted content, as a commit on top of `HEAD` that exists only in memory. */
import { GitsnapError } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { Mode } from "../../format/object/tree.ts";
import type { Origin } from "../../history/blame/blame.ts";
import type { Version } from "../../history/diff/trees.ts";
import { findInTree, treeOf } from "../../history/tree/files.ts";
import type { Index } from "../../store/index/index.ts";
import type { Objects } from "../../store/objects/objects.ts";
import { readStateOids } from "../../store/operation_state.ts";
import type { Repository } from "../../store/repository.ts";
import { toRepository } from "../../worktree/convert/convert.ts";
import { Worktree } from "../../worktree/worktree.ts";
import { WorktreeBlobs } from "../shared/diff/worktree_blobs.ts";

/** Returns that commit's version of the file, and where its blob can be read. */
export async function uncommittedOrigin(
  repo: Repository,
  index: Index,
  { path, base, contents }: { path: string; base: Oid; contents?: Uint8Array },
): Promise<{ origin: Origin; objects: Objects }> {
  const parents = [base, ...readStateOids(repo, "MERGE_HEAD")];
  let known: Version | undefined = index.get(path) ?? index.get(path, 2) ?? index.get(path, 3);
  for (const parent of parents) {
    known ??= await findInTree(repo.objects, await treeOf(repo, parent), path);
  }
  if (!known || known.mode === Mode.tree || known.mode === Mode.gitlink) {
    throw noSuchPath(path, "HEAD");
  }
  const worktree = new Worktree(repo, index);
  const objects = new WorktreeBlobs(worktree);
  let version;
  if (contents) {
    const { data } = toRepository(contents, await worktree.conversionOf(path, known.mode));
    version = { mode: known.mode, oid: await objects.write("blob", data) };
  } else {
    const disk = worktree.disk.lstat(path);
    if (!disk || disk.kind === "directory" || disk.kind === "other") {
      throw new GitsnapError("path_not_matched", `'${path}' is not a file in the worktree`, {
        hint: "To blame the committed file, name a commit: gitsnap blame HEAD -- <file>",
        data: { path },
      });
    }
    const now = { disk, mode: worktree.modeOf(disk, known.mode) };
    version = (await objects.identify([{ entry: { path, oid: known.oid }, now }])).get(path)!;
  }
  const commit = { oid: repo.hash.zeroOid, tree: repo.hash.emptyTree, parents, time: Infinity };
  return { origin: { commit, file: { ...version, path } }, objects };
}

export function noSuchPath(path: string, revision: string): GitsnapError {
  return new GitsnapError("path_not_matched", `no such path '${path}' in ${revision}`, {
    hint: "blame takes one tracked file.",
    data: { path },
  });
}
