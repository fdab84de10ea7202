/**
 * `worktree` manages linked worktrees. Each has a git directory of its own in `worktrees/<id>`,
 * with its HEAD and index, and the two name each other: see worktree/links.ts. add.ts makes one,
 * remove.ts deletes or moves one, and prune.ts forgets those that are gone. This file lists and
 * locks them.
 *
 * @module
 */
import { GitsnapError } from "../base/error.ts";
import { compareText } from "../base/text.ts";
import type { Repository } from "../store/repository.ts";
import { describeWorktree, findLinked, registeredWorktrees, setLock } from "./worktree/links.ts";
import { expiryOf, whyPrunable } from "./worktree/prune.ts";
import type { ListedWorktree, WorktreeExpiry, WorktreeName } from "./worktree/types.ts";

export { addWorktree } from "./worktree/add.ts";
export { pruneWorktrees } from "./worktree/prune.ts";
export { moveWorktree, removeWorktree } from "./worktree/remove.ts";

/** The main worktree, then the linked ones by path. */
export function listWorktrees(repo: Repository, options: WorktreeExpiry = {}): ListedWorktree[] {
  const expiry = expiryOf(options);
  const [main, ...linked] = registeredWorktrees(repo);
  return [
    describeWorktree(main),
    ...linked.sort((a, b) => compareText(a.path, b.path)).map((worktree) => ({
      ...describeWorktree(worktree),
      prunable: whyPrunable(worktree.gitDir, expiry),
    })),
  ];
}

/** Keeps a linked worktree from being pruned, moved or removed, as on a disk that comes and goes. */
export function lockWorktree(
  repo: Repository,
  options: WorktreeName & {
    /** Why it is locked. */
    reason?: string;
  },
): ListedWorktree {
  const worktree = findLinked(repo, options.worktree);
  const { locked } = describeWorktree(worktree);
  if (locked !== undefined) {
    const message = `'${options.worktree}' is already locked${locked && `, reason: ${locked}`}`;
    throw new GitsnapError("already_exists", message);
  }
  setLock(worktree.gitDir, options.reason ?? "");
  return describeWorktree(worktree);
}

/** Undoes {@linkcode lockWorktree}. */
export function unlockWorktree(repo: Repository, options: WorktreeName): ListedWorktree {
  const worktree = findLinked(repo, options.worktree);
  if (describeWorktree(worktree).locked === undefined) {
    throw new GitsnapError("not_found", `'${options.worktree}' is not locked`);
  }
  setLock(worktree.gitDir, undefined);
  return describeWorktree(worktree);
}
