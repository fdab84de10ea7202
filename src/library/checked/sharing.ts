/** The signatures of the operations that work with others. */
import { immediate, iterated, promised } from "../boundary.ts";
import {
  FETCH,
  FETCH_ALL,
  filter,
  LOGIN,
  MERGE,
  MERGE_STYLE,
  PICK,
  repository,
  repositoryOrContext,
  requiredText,
  requiredTexts,
  SUBMODULES,
  textOrNull,
} from "../options.ts";
import {
  callback,
  either,
  exactly,
  flag,
  number,
  oneOf,
  required,
  text,
  texts,
} from "../shapes.ts";

export const fetch = promised("fetch", repository, {
  ...FETCH,
  append: flag,
  dryRun: flag,
  writeFetchHead: flag,
});
export const fetchAll = promised("fetchAll", repository, {
  ...FETCH_ALL,
  append: flag,
  dryRun: flag,
  writeFetchHead: flag,
  group: text,
  remotes: texts,
});
export const pull = promised("pull", repository, {
  ...FETCH,
  ...MERGE,
  onFetched: callback,
  onSubmodule: callback,
  rebase: either(flag, oneOf("merges", "interactive")),
  editTodo: callback,
  runCommand: callback,
});
export const merge = promised("merge", repository, { ...MERGE, revision: text, message: text });
export const abortMerge = promised("abortMerge", repository);
export const continueMerge = promised("continueMerge", repository, { editor: callback });
export const quitMerge = promised("quitMerge", repository);
const RESUME_REBASE = { editor: callback, runCommand: callback };
export const rebase = promised("rebase", repository, {
  ...MERGE_STYLE,
  ...RESUME_REBASE,
  root: flag,
  editTodo: callback,
  autosquash: flag,
  exec: texts,
  rescheduleFailedExec: flag,
  empty: oneOf("drop", "keep", "stop"),
  upstream: text,
  branch: text,
  onto: text,
  reflogAction: text,
  forkPoint: flag,
  force: flag,
  updateRefs: flag,
  rebaseMerges: flag,
  autostash: flag,
  noVerify: flag,
});
export const abortRebase = promised("abortRebase", repository);
export const continueRebase = promised("continueRebase", repository, RESUME_REBASE);
export const skipRebase = promised("skipRebase", repository, RESUME_REBASE);
export const quitRebase = promised("quitRebase", repository);
export const editRebaseTodo = promised("editRebaseTodo", repository, {
  editTodo: required(callback),
});
export const cherryPick = promised("cherryPick", repository, PICK);
export const revert = promised("revert", repository, PICK);
export const abortPick = promised("abortPick", repository);
export const continuePick = promised("continuePick", repository, { editor: callback });
export const skipPick = promised("skipPick", repository);
export const quitPick = promised("quitPick", repository);
export const addRemote = immediate("addRemote", repository, {
  name: requiredText,
  url: requiredText,
  branches: texts,
  tags: flag,
});
export const getRemote = immediate("getRemote", repository, { name: requiredText });
export const listRemotes = immediate("listRemotes", repository);
export const removeRemote = promised("removeRemote", repository, { name: requiredText });
export const renameRemote = promised("renameRemote", repository, {
  name: requiredText,
  newName: requiredText,
});
export const showRemote = promised("showRemote", repository, {
  ...LOGIN,
  name: requiredText,
  query: flag,
});
export const pruneRemote = promised(
  "pruneRemote",
  repository,
  exactly({
    ...LOGIN,
    name: requiredText,
    dryRun: flag,
  }),
);
export const setRemoteHead = promised("setRemoteHead", repository, {
  ...LOGIN,
  name: requiredText,
  branch: textOrNull,
});
export const setRemoteBranches = immediate("setRemoteBranches", repository, {
  name: requiredText,
  branches: requiredTexts,
  add: flag,
});
export const setRemoteUrl = immediate("setRemoteUrl", repository, {
  name: requiredText,
  url: requiredText,
  old: text,
  push: flag,
  action: oneOf("replace", "add", "delete"),
});
export const lsRemote = promised("lsRemote", repositoryOrContext, {
  ...LOGIN,
  remote: text,
  heads: flag,
  tags: flag,
  patterns: texts,
});
export const absorbSubmodules = promised("absorbSubmodules", repository, SUBMODULES);
export const addSubmodule = promised("addSubmodule", repository, {
  ...LOGIN,
  url: requiredText,
  path: text,
  name: text,
  branch: text,
  depth: number,
  force: flag,
  onSubmodule: callback,
});
export const deinitSubmodules = promised("deinitSubmodules", repository, {
  ...SUBMODULES,
  all: flag,
  force: flag,
});
export const initSubmodules = promised("initSubmodules", repository, SUBMODULES);
export const listSubmodules = iterated("listSubmodules", repository, {
  paths: texts,
  recursive: flag,
  describe: oneOf("head", "recorded"),
});
export const setSubmodule = promised("setSubmodule", repository, {
  path: requiredText,
  url: text,
  onSubmodule: callback,
  branch: textOrNull,
});
export const syncSubmodules = promised("syncSubmodules", repository, {
  ...SUBMODULES,
  recursive: flag,
});
export const updateSubmodules = promised("updateSubmodules", repository, {
  ...SUBMODULES,
  ...LOGIN,
  recursive: flag,
  init: flag,
  remote: flag,
  fetch: flag,
  force: flag,
  recommendShallow: flag,
  singleBranch: flag,
  depth: number,
  jobs: number,
  filter,
  mode: oneOf("checkout", "merge", "rebase"),
});
