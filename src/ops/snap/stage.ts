/**
 * Stages as `add` does, but for stale submodules. A replay or a pull changes the commit that is
 * recorded for a submodule and leaves its checkout behind; staging that would undo the change.
 *
 * @module
 */
import { hasCode } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import type { IndexEntry } from "../../format/index/file.ts";
import { Mode } from "../../format/object/tree.ts";
import { findInTree } from "../../history/tree/files.ts";
import { isAncestor } from "../../history/walk/ancestry.ts";
import { CommitCache } from "../../history/walk/commit_cache.ts";
import type { Index } from "../../store/index/index.ts";
import { lockIndex } from "../../store/index/io.ts";
import { parsePathspec } from "../../store/pathspec.ts";
import type { Repository } from "../../store/repository.ts";
import { Worktree } from "../../worktree/worktree.ts";
import { add } from "../add.ts";
import type { SnapJob } from "./job.ts";

/** Stages the job's paths, and leaves the submodule entries in `stale` as they are. */
export async function stage(
  { repo, inspection, options: { paths = [] } }: SnapJob,
  stale: IndexEntry[],
): Promise<void> {
  try {
    await add(repo, { paths });
  } catch (error) {
    if (!hasCode(error, "path_not_matched")) throw error;
    const unmatched = error.data.paths as string[];
    const others = paths.filter((path) => !unmatched.includes(path));
    // With no pathspec left, or only exclusions, everything would be staged.
    if (parsePathspec(repo, others).items.every(({ exclude }) => exclude)) throw error;
    for (const path of unmatched) inspection.warn("unmatched_pathspec", path, "matches no file");
    inspection.enforce("Correct the pathspec, or leave --strict out.");
    await add(repo, { paths: others });
  } finally {
    if (stale.length > 0) {
      using locked = await lockIndex(repo);
      locked.index.update({ put: stale });
      await locked.commit();
    }
  }
}

export async function findStaleSubmodules(repo: Repository, index: Index): Promise<IndexEntry[]> {
  const stale: IndexEntry[] = [];
  for (const entry of index.table.special().filter(({ mode }) => mode === Mode.gitlink)) {
    using submodule = new Worktree(repo, index).repositoryAt(entry.path);
    if (submodule && await isStale(repo, submodule, entry)) stale.push(entry);
  }
  return stale;
}

export function warnOfStaleSubmodules({ context }: Repository, stale: readonly IndexEntry[]): void {
  for (const { path, oid } of stale) {
    const warning = `the submodule '${path}' has not followed the branch to ${oid}, so snap ` +
      "does not stage it.\nRun 'gitsnap submodule update', or 'gitsnap add' it to record it as it is.";
    context.notice("warning", warning);
  }
}

async function isStale(
  repo: Repository,
  submodule: Repository,
  { path, oid: recorded }: IndexEntry,
): Promise<boolean> {
  const current = submodule.refs.head().oid;
  if (!current || current === recorded) return false;
  const move = await findLastChange(repo, path, recorded);
  if (move?.wasCommitted) return false;
  const isKnown = submodule.objects.has(recorded);
  if (isKnown && await isAncestor(CommitCache.of(submodule), recorded, current)) return false;
  // A submodule that was at the recorded commit and has left it was moved on purpose.
  const log = submodule.refs.log("HEAD");
  const hasBeenThere = log.some(({ from, to }) => from === recorded || to === recorded);
  return move ? current === move.before || !hasBeenThere : !isKnown;
}

/** The latest move of HEAD that changed the submodule's commit to `recorded`, by the reflog. */
async function findLastChange(
  { refs, objects }: Repository,
  path: string,
  recorded: Oid,
): Promise<{ before: Oid | undefined; wasCommitted: boolean } | undefined> {
  for (const { from, message } of refs.log("HEAD").toReversed()) {
    if (!objects.has(from)) return undefined;
    const before = (await findInTree(objects, (await objects.readCommit(from)).tree, path))?.oid;
    if (before !== recorded) return { before, wasCommitted: /^commit( \(amend\))?:/.test(message) };
  }
}
