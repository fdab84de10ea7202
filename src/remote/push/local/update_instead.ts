import { hasCode } from "../../../base/error.ts";
import type { Oid } from "../../../format/hash.ts";
import { diffTreeToIndex } from "../../../history/diff/index.ts";
import { lockIndex } from "../../../store/index/io.ts";
import type { Repository } from "../../../store/repository.ts";
import { findChanges } from "../../../worktree/status/changes.ts";
import { checkoutTree } from "../../../worktree/checkout/checkout.ts";
import { Worktree } from "../../../worktree/worktree.ts";

/** Moves a clean worktree to the commit that is pushed to its branch, or says why it cannot. */
export async function updateInstead(
  repo: Repository,
  fromCommit: Oid | undefined,
  toCommit: Oid,
): Promise<string | undefined> {
  const { objects, context } = repo;
  const from = fromCommit && (await objects.readCommit(fromCommit)).tree;
  const { tree: to } = await objects.readCommit(toCommit);
  try {
    using locked = await lockIndex(repo);
    const { index } = locked;
    if ((await findChanges(new Worktree(repo, index))).length > 0) {
      return "Working directory has unstaged changes";
    }
    if (index.conflictedPaths().length + (await diffTreeToIndex(objects, from, index)).length > 0) {
      return "Working directory has staged changes";
    }
    await checkoutTree(repo, index, { from, to, action: "the push" });
    await locked.commit();
  } catch (error) {
    if (!hasCode(error, "local_changes", "locked", "unsafe_path", "unsupported")) throw error;
    context.notice("remote", `error: ${error.message}`);
    return "Could not update working tree to new HEAD";
  }
}
