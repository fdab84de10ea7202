/**
 * A stash is a commit of the worktree, whose parents are HEAD, a commit of the index and perhaps
 * one of the untracked files. The stash list is the reflog of `refs/stash`.
 *
 * stash/entries.ts reads and edits the list, stash/push.ts makes a stash, stash/apply.ts merges
 * one into the worktree, stash/branch.ts does so on a new branch, and stash/show.ts gives its diff.
 *
 * @module
 */
export { applyStash, popStash } from "./stash/apply.ts";
export { branchFromStash } from "./stash/branch.ts";
export { clearStashes, dropStash, listStashes, storeStash } from "./stash/entries.ts";
export { createStash, pushStash, stashChanges } from "./stash/push.ts";
export { showStash } from "./stash/show.ts";
