import type { Repository } from "../../store/repository.ts";
import { switchBranch } from "../switch.ts";
import { applyStash, type ApplyStashResult, popStash } from "./apply.ts";
import { type DropStashOptions, isListed, readStashTrees, resolveStash } from "./entries.ts";

/** Options of {@linkcode branchFromStash}. */
export interface BranchFromStashOptions extends DropStashOptions {
  /** The new branch's name. */
  name: string;
}

/**
 * Switches to a new branch at the commit where a stash was made, and pops the stash there with its
 * staged changes. `stash` may also be the id of any stash commit, which is only applied.
 */
export async function branchFromStash(
  repo: Repository,
  { name, stash }: BranchFromStashOptions,
): Promise<ApplyStashResult> {
  const oid = await resolveStash(repo, stash);
  // A commit that is no stash is refused before HEAD moves.
  await readStashTrees(repo, oid);
  await switchBranch(repo, { create: name, target: `${oid}^`, ignoreInProgress: true });
  try {
    return isListed(stash)
      ? await popStash(repo, { stash, index: true })
      : await applyStash(repo, { stash: oid, index: true });
  } catch (error) {
    repo.context.notice(
      "warning",
      `HEAD is now on the new branch '${name}', and the stash is kept`,
    );
    throw error;
  }
}
