/** What `commit -a` and `commit <paths>` stage. A plain commit does not load this. */
import { join } from "@std/path";
import type { Oid } from "../../../format/hash.ts";
import type { IndexEntry } from "../../../format/index/file.ts";
import { Pathspec } from "../../../format/pattern/pathspec.ts";
import { diffTreeToIndex } from "../../../history/diff/index.ts";
import type { Change } from "../../../history/diff/trees.ts";
import { editTree } from "../../../history/tree/edit.ts";
import { NO_STAT } from "../../../store/index/file_stat.ts";
import { Index } from "../../../store/index/index.ts";
import { parsePathspec } from "../../../store/pathspec.ts";
import type { Repository } from "../../../store/repository.ts";
import { lstat } from "../../../system/files.ts";
import { applySteps, stepsForTracked } from "../../../worktree/add/stage.ts";
import { Worktree } from "../../../worktree/worktree.ts";

export async function stageTracked(
  repo: Repository,
  index: Index,
  pathspec: Pathspec = Pathspec.all,
): Promise<void> {
  const worktree = new Worktree(repo, index);
  await applySteps(worktree, await stepsForTracked(worktree, pathspec));
}

/** Stages `paths`, and returns HEAD's tree with only those changed. */
export async function partialTree(
  repo: Repository,
  index: Index,
  head: Oid | undefined,
  paths: readonly string[],
): Promise<Oid> {
  const { objects } = repo;
  const headTree = head && (await objects.readCommit(head)).tree;
  if (paths.length === 0) return headTree ?? await objects.write("tree", new Uint8Array());
  const pathspec = parsePathspec(repo, paths).preferringNames(index);
  // A path that only HEAD still has is tracked too.
  const removed = (await diffTreeToIndex(objects, headTree, index, pathspec))
    .filter(({ path, after }) => !after && !index.get(path) && !index.hasDirectory(path));
  const named = [...index.matching(pathspec.withoutExclusions()), ...removed];
  pathspec.requireMatches(named.map(({ path }) => path));
  index.update({
    put: removed.filter(({ path }) => isFileOnDisk(path))
      .map(({ path, before }) => ({ path, ...before!, stage: 0, stat: NO_STAT })),
  });
  const worktree = new Worktree(repo, index);
  await applySteps(worktree, await stepsForTracked(worktree, pathspec));
  let changes = await diffTreeToIndex(objects, headTree, index, pathspec);
  const restaged = await withLineEndsOfHead(worktree, changes, pathspec);
  if (restaged) changes = await diffTreeToIndex(objects, headTree, restaged, pathspec);
  return await editTree(objects, headTree, changes.map(({ path, after }) => [path, after]));

  function isFileOnDisk(path: string): boolean {
    return lstat(join(repo.requireWorktree(), path))?.isDirectory === false;
  }
}

/**
 * Under `text=auto` a file keeps CRLF if its last version has it, and for a partial commit that
 * version is HEAD's. Where the index disagrees, returns a copy with those files staged on HEAD's.
 */
async function withLineEndsOfHead(
  worktree: Worktree,
  changes: readonly Change[],
  pathspec: Pathspec,
): Promise<Index | undefined> {
  const put: IndexEntry[] = [];
  for (const { path, before, after } of changes) {
    if (!after || (await worktree.converter.forStoring(path)).text !== "auto") continue;
    const hadCrlf = before !== undefined && await worktree.isCrlfText(before);
    if (hadCrlf === await worktree.isCrlfText(after)) continue;
    const oid = hadCrlf ? before.oid : worktree.hash.emptyBlob;
    put.push({ path, mode: after.mode, oid, stage: 0, stat: NO_STAT, intentToAdd: !hadCrlf });
  }
  if (put.length === 0) return undefined;
  const copy = new Index(worktree.index.entries);
  copy.update({ put });
  await stageTracked(worktree.repo, copy, pathspec);
  return copy;
}
