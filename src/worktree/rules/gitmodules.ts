import { GITMODULES } from "../../format/config/gitmodules.ts";
import { findInTree, treeOf } from "../../history/tree/files.ts";
import type { Index } from "../../store/index/index.ts";
import type { Repository } from "../../store/repository.ts";
import { readStagedRules, readWorktreeRules } from "./rule_files.ts";

/**
 * The `.gitmodules` in force: the file or, where that is missing, the index's or else HEAD's.
 * `undefined` while it has a conflict, since the file then holds conflict markers.
 */
export async function readGitmodulesText(
  repo: Repository,
  index: Index,
): Promise<string | undefined> {
  if (index.stagesOf(GITMODULES).some(({ stage }) => stage !== 0)) return undefined;
  const text = readWorktreeRules(repo.context, repo.requireWorktree(), GITMODULES);
  if (text !== undefined) return text;
  const stored = index.get(GITMODULES) ??
    await findInTree(repo.objects, await treeOf(repo, repo.refs.head().oid), GITMODULES);
  return await readStagedRules(repo.objects, stored && { ...stored, path: GITMODULES }) ?? "";
}
