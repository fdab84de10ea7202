import { GitsnapError } from "../../../base/error.ts";
import { Mode } from "../../../format/object/tree.ts";
import { diffTreeToIndex } from "../../../history/diff/index.ts";
import { treeOf } from "../../../history/tree/files.ts";
import { readIndex } from "../../../store/index/io.ts";
import type { Repository } from "../../../store/repository.ts";
import { findChanges } from "../../../worktree/status/changes.ts";
import { Worktree } from "../../../worktree/worktree.ts";

/** The tracked paths that are not as HEAD has them. Submodules are left alone by a rebase. */
export async function uncommittedPaths(
  repo: Repository,
): Promise<{ staged: string[]; unstaged: string[] }> {
  const index = await readIndex(repo);
  const staged = await diffTreeToIndex(
    repo.objects,
    await treeOf(repo, repo.refs.head().oid),
    index,
  );
  const unstaged = (await findChanges(new Worktree(repo, index)))
    .filter(({ entry }) => entry.mode !== Mode.gitlink).map(({ entry }) => entry.path);
  return {
    staged: staged.map(({ path }) => path),
    unstaged: [...index.conflictedPaths(), ...unstaged],
  };
}

export async function requireCleanWorktree(repo: Repository): Promise<void> {
  const { staged, unstaged } = await uncommittedPaths(repo);
  const paths = new Set([...staged, ...unstaged]);
  refuseUncommitted([...paths], "Commit or stash them, or use --autostash.");
}

export function refuseUncommitted(paths: readonly string[], hint: string): void {
  if (paths.length === 0) return;
  const message = `cannot rebase: there are uncommitted changes in:\n\t${paths.join("\n\t")}`;
  throw new GitsnapError("local_changes", message, { hint, data: { paths, rebase: true } });
}
