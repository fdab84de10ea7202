/**
 * What merge, cherry-pick, revert and rebase do around the in-memory merge of history/merge/.
 * options.ts holds their common options, and settings.ts reads the config and attributes. This
 * file checks out the result, conflicts.ts lists the conflicts for the message, in_progress.ts
 * covers a commit that cannot be made, and autostash.ts stashes local changes meanwhile.
 * rerere.ts resolves a conflict as it was resolved before. renormalize.ts and driver_program.ts
 * are loaded by the settings that ask for them.
 *
 * @module
 */
import type { Oid } from "../../../format/hash.ts";
import type { TreeMerge } from "../../../history/merge/types.ts";
import { diffTreeToIndex } from "../../../history/diff/index.ts";
import { lockIndex } from "../../../store/index/io.ts";
import { refuseConflicts } from "../../../store/index/write_tree.ts";
import { hasState } from "../../../store/operation_state.ts";
import type { Repository } from "../../../store/repository.ts";
import { checkoutTree } from "../../../worktree/checkout/checkout.ts";
import { localChangesError } from "../../../worktree/checkout/plan.ts";

/**
 * Puts a merge's result into the index and the files, or refuses and changes nothing. The index
 * must equal the tree `ours`, since whatever else were staged would slip into the merge's commit.
 * Unstaged changes stay, unless the merge touches their files. `action` is named in errors.
 */
export async function applyMerge(
  repo: Repository,
  ours: Oid | undefined,
  { tree, stages }: Pick<TreeMerge, "tree" | "stages">,
  action: string,
): Promise<void> {
  using locked = await lockIndex(repo);
  const { index } = locked;
  refuseConflicts(index);
  const staged = await diffTreeToIndex(repo.objects, ours, index);
  // An attempt that was interrupted before its ref moved has left the result itself staged.
  // A squash stages the same result on purpose, so it does not count as such an attempt.
  const isRetry = staged.length > 0 && stages.length === 0 && !hasState(repo, "SQUASH_MSG") &&
    (await diffTreeToIndex(repo.objects, tree, index)).length === 0;
  if (staged.length > 0 && !isRetry) {
    throw localChangesError(staged.map(({ path }) => path), action);
  }
  await checkoutTree(repo, index, { from: ours, to: tree, conflicts: stages, action });
  await locked.commit();
  if (stages.length > 0) await (await import("./rerere.ts")).rerere(repo);
}
