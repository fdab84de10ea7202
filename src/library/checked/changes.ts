/** The signatures of the operations that change files and branches. */
import { immediate, iterated, promised } from "../boundary.ts";
import {
  cleanup,
  DIFF,
  REF_FILTER,
  repository,
  requiredText,
  requiredTexts,
  sign,
  stash,
  textOrNull,
  track,
} from "../options.ts";
import { callback, either, exactly, expected, flag, oneOf, text, texts } from "../shapes.ts";

export const remove = promised("remove", repository, {
  paths: requiredTexts,
  cached: flag,
  recursive: flag,
  force: flag,
  dryRun: flag,
  ignoreUnmatched: flag,
  sparse: flag,
});
export const move = promised("move", repository, {
  sources: requiredTexts,
  destination: requiredText,
  force: flag,
  skipErrors: flag,
  dryRun: flag,
});
export const clean = promised(
  "clean",
  repository,
  exactly({
    paths: texts,
    exclude: texts,
    force: flag,
    dryRun: flag,
    directories: flag,
    repositories: flag,
    ignored: either(flag, oneOf("only")),
  }),
);
export const restore = promised("restore", repository, {
  paths: requiredTexts,
  source: text,
  staged: flag,
  worktree: flag,
  overlay: flag,
  recurseSubmodules: flag,
  conflicts: oneOf("ours", "theirs", "skip"),
});
export const reset = promised("reset", repository, {
  target: text,
  paths: texts,
  recurseSubmodules: flag,
  mode: oneOf("soft", "mixed", "hard", "merge", "keep"),
});
export const switchBranch = promised("switchBranch", repository, {
  target: text,
  create: text,
  orphan: text,
  track,
  forceCreate: flag,
  guess: flag,
  force: flag,
  protectIgnored: flag,
  ignoreOtherWorktrees: flag,
  ignoreInProgress: flag,
  recurseSubmodules: flag,
  detach: either(flag, oneOf("if-needed")),
});
export const checkoutInto = promised("checkoutInto", repository, {
  directory: requiredText,
  source: text,
});
export const createBranch = promised("createBranch", repository, {
  name: requiredText,
  startPoint: text,
  force: flag,
  track,
});
export const listBranches = promised("listBranches", repository, {
  ...REF_FILTER,
  details: flag,
  kind: oneOf("all", "local", "remote"),
});
export const deleteBranches = promised("deleteBranches", repository, {
  names: requiredTexts,
  force: flag,
  remote: flag,
});
export const renameBranch = promised("renameBranch", repository, {
  name: text,
  newName: requiredText,
  force: flag,
});
export const setUpstream = promised("setUpstream", repository, {
  branch: text,
  upstream: expected(textOrNull),
});
export const createTag = promised("createTag", repository, {
  name: requiredText,
  target: text,
  message: text,
  editor: callback,
  cleanup,
  sign,
  force: flag,
});
export const deleteTags = promised("deleteTags", repository, { names: requiredTexts });
export const listTags = promised("listTags", repository, { ...REF_FILTER, messages: flag });
export const verifyTag = promised("verifyTag", repository, { name: requiredText });
export const addWorktree = promised("addWorktree", repository, {
  path: requiredText,
  target: text,
  create: text,
  lock: text,
  forceCreate: flag,
  detach: flag,
  orphan: flag,
  track: flag,
  guessRemote: flag,
  checkout: flag,
  relativePaths: flag,
  force: flag,
  ignoreLock: flag,
});
export const listWorktrees = immediate("listWorktrees", repository, { expire: text });
export const lockWorktree = immediate("lockWorktree", repository, {
  worktree: requiredText,
  reason: text,
});
export const unlockWorktree = immediate("unlockWorktree", repository, { worktree: requiredText });
export const moveWorktree = promised("moveWorktree", repository, {
  worktree: requiredText,
  destination: requiredText,
  relativePaths: flag,
  force: flag,
  ignoreLock: flag,
});
export const removeWorktree = promised(
  "removeWorktree",
  repository,
  exactly({
    worktree: requiredText,
    force: flag,
    ignoreLock: flag,
  }),
);
export const pruneWorktrees = immediate(
  "pruneWorktrees",
  repository,
  exactly({
    expire: text,
    dryRun: flag,
  }),
);
export const applyStash = promised("applyStash", repository, { stash, index: flag });
export const branchFromStash = promised("branchFromStash", repository, {
  name: requiredText,
  stash,
});
export const createStash = promised("createStash", repository, { message: text });
export const storeStash = promised("storeStash", repository, {
  commit: requiredText,
  message: text,
});
export const clearStashes = promised("clearStashes", repository);
export const dropStash = promised("dropStash", repository, { stash });
export const listStashes = immediate("listStashes", repository);
export const popStash = promised("popStash", repository, { stash, index: flag });
export const pushStash = promised("pushStash", repository, {
  message: text,
  staged: flag,
  keepIndex: flag,
  paths: texts,
  untracked: either(flag, oneOf("all")),
});
export const showStash = iterated("showStash", repository, {
  ...DIFF,
  stash,
  untracked: either(flag, oneOf("only")),
});
