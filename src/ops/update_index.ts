/**
 * The index, entry by entry. `updateIndex` runs a list of steps under one lock:
 * update_index/files.ts has those that look at files, and update_index/entries.ts the others.
 *
 * @module
 */
import { pathProblem } from "../format/safe_path.ts";
import { diffTreeToIndex } from "../history/diff/index.ts";
import { resolveTree } from "../history/revision/resolve.ts";
import type { Index } from "../store/index/index.ts";
import { lockIndex } from "../store/index/io.ts";
import { parsePathspec, toRepoPath } from "../store/pathspec.ts";
import type { Repository } from "../store/repository.ts";
import { Worktree } from "../worktree/worktree.ts";
import { markEntries, putEntries } from "./update_index/entries.ts";
import { refreshEntries, stageFiles } from "./update_index/files.ts";
import type { IndexStep, UpdateIndexOptions, UpdateIndexResult } from "./update_index/types.ts";

/** Changes the index as `git update-index` does. */
export async function updateIndex(
  repo: Repository,
  options: UpdateIndexOptions,
): Promise<UpdateIndexResult> {
  using locked = await lockIndex(repo);
  const { index } = locked;
  const { files, stale }: UpdateIndexResult = { files: [], stale: [] };
  for (const step of options.steps) {
    const { action, entries = [] } = step;
    if (action === "refresh") {
      for (const entry of await refreshEntries(new Worktree(repo, index), step)) stale.push(entry);
    } else if (action === "put") {
      putEntries(index, repo.hash, step);
      for (const { path, oid } of entries) files.push({ path, action: oid ? "add" : "remove" });
    } else if (action === "mark") markEntries(index, exactPaths(repo, step), step);
    else {
      const paths = action === "again" ? await staged(repo, index, step) : exactPaths(repo, step);
      let removed = new Set(paths);
      if (action === "remove") index.update({ remove: removed });
      else removed = await stageFiles(new Worktree(repo, index), paths, step);
      if (step.executable !== undefined) markEntries(index, paths, step);
      for (const path of paths) files.push({ path, action: removed.has(path) ? "remove" : "add" });
    }
  }
  await locked.commit();
  return { files, stale };
}

/** As in git, a path that no entry could have is passed over, so that `find` can feed the list. */
function exactPaths(repo: Repository, { paths = [] }: IndexStep): string[] {
  return paths.flatMap((typed) => {
    const path = toRepoPath(repo, typed);
    if (path !== "" && !typed.endsWith("/") && !pathProblem(path)) return [path];
    repo.context.notice("warning", `ignoring path '${typed}'`);
    return [];
  });
}

async function staged(repo: Repository, index: Index, { paths }: IndexStep): Promise<string[]> {
  const tree = repo.refs.head().oid && await resolveTree(repo, "HEAD");
  const pathspec = parsePathspec(repo, paths, { fromHere: true });
  const changes = await diffTreeToIndex(repo.objects, tree, index, pathspec);
  return changes.filter(({ after }) => after).map(({ path }) => path);
}
