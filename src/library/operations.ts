/** The operations that the library offers, as they are declared and documented. */

// Repositories
export { open } from "../ops/open.ts";
export { init } from "../ops/init.ts";
export { clone } from "../ops/clone.ts";

// Record and send a snapshot
export { add } from "../ops/add.ts";
export { commit } from "../ops/commit.ts";
export { previewCommit } from "../ops/preview_commit.ts";
export { push } from "../ops/push.ts";
export { snap } from "../ops/snap.ts";
export { publish, update } from "../ops/publish.ts";
export { get } from "../ops/get.ts";

// Look at changes and history
export { status } from "../ops/status.ts";
export { diff } from "../ops/diff.ts";
export { diffPaths } from "../ops/diff_paths.ts";
export { log } from "../ops/log.ts";
export { show } from "../ops/show.ts";
export { blame } from "../ops/blame.ts";
export { grep } from "../ops/grep.ts";
export { shortlog } from "../ops/shortlog.ts";
export { describe } from "../ops/describe.ts";
export { reflog } from "../ops/reflog.ts";

// Change files and branches
export { remove } from "../ops/rm.ts";
export { move } from "../ops/mv.ts";
export { clean } from "../ops/clean.ts";
export { restore } from "../ops/restore.ts";
export { applyPatch } from "../ops/apply.ts";
export { reset } from "../ops/reset.ts";
export { switchBranch } from "../ops/switch.ts";
export { checkoutInto } from "../ops/checkout_into.ts";
export { createBranch } from "../ops/branch.ts";
export { listBranches } from "../ops/branch/list.ts";
export { deleteBranches } from "../ops/branch/delete.ts";
export { renameBranch } from "../ops/branch/rename.ts";
export { setUpstream } from "../ops/branch.ts";
export { createTag, deleteTags, listTags } from "../ops/tag.ts";
export { verifyTag } from "../ops/verify_tag.ts";
export {
  applyStash,
  branchFromStash,
  clearStashes,
  createStash,
  dropStash,
  listStashes,
  popStash,
  pushStash,
  showStash,
  storeStash,
} from "../ops/stash.ts";
export {
  addWorktree,
  listWorktrees,
  lockWorktree,
  moveWorktree,
  pruneWorktrees,
  removeWorktree,
  unlockWorktree,
} from "../ops/worktree.ts";

// Work with others
export { fetch, fetchAll } from "../ops/fetch.ts";
export { pull } from "../ops/pull.ts";
export { abortMerge, continueMerge, merge, quitMerge } from "../ops/merge.ts";
export {
  abortRebase,
  continueRebase,
  editRebaseTodo,
  quitRebase,
  rebase,
  skipRebase,
} from "../ops/rebase.ts";
export {
  abortPick,
  cherryPick,
  continuePick,
  quitPick,
  revert,
  skipPick,
} from "../ops/cherry_pick.ts";
export {
  addRemote,
  getRemote,
  listRemotes,
  removeRemote,
  renameRemote,
  setRemoteBranches,
  setRemoteUrl,
} from "../ops/remote.ts";
export { pruneRemote, setRemoteHead, showRemote } from "../ops/remote/query.ts";
export { lsRemote } from "../ops/ls_remote.ts";
export {
  absorbSubmodules,
  addSubmodule,
  deinitSubmodules,
  initSubmodules,
  listSubmodules,
  setSubmodule,
  syncSubmodules,
  updateSubmodules,
} from "../ops/submodule.ts";

// Set up and maintain
export { getConfig, renameConfigSection, setConfig } from "../ops/config.ts";
export { fetchLfs, installLfs, listLfsFiles, pullLfs, pushLfs } from "../ops/lfs.ts";
export { trackLfs } from "../ops/lfs/track.ts";
export { gc } from "../ops/gc.ts";
export { fsck } from "../ops/fsck.ts";

// Look inside
export { currentBranch, readFile, readTextFile, resolveRevision } from "../ops/read.ts";
export { catFile } from "../ops/cat_file.ts";
export { hashObject } from "../ops/hash_object.ts";
export { lsFiles } from "../ops/ls_files.ts";
export { lsTree } from "../ops/ls_tree.ts";
export { showRef } from "../ops/show_ref.ts";
export { checkIgnore } from "../ops/check_ignore.ts";
export { revList } from "../ops/rev_list.ts";
export { revParse } from "../ops/rev_parse.ts";
export { isAncestor, mergeBase } from "../ops/merge_base.ts";

// Build from values
export { writeBlob, writeCommit, writeRef, writeTree } from "../ops/write.ts";

// For scripts
export { forEachRef } from "../ops/for_each_ref.ts";
export { nameRev } from "../ops/name_rev.ts";
export { countObjects } from "../ops/count_objects.ts";
export { symbolicRef, writeRefs } from "../ops/update_ref.ts";
export { updateIndex } from "../ops/update_index.ts";
export { writeTreeFromIndex } from "../ops/write_tree.ts";
export { diffTree } from "../ops/diff_tree.ts";
