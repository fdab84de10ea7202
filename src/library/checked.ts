/**
 * Each operation with the shapes of its arguments. The compiler holds them to the operation's own
 * types: an option that is added there fails to compile here, until it has its shape.
 */
import type { Lease } from "../ops/shared/push/types.ts";
import type { NewTreeEntry } from "../ops/write.ts";
import { immediate, iterated, promised } from "./boundary.ts";
import {
  cleanup,
  COMMIT_DETAILS,
  CONFIG_FILE,
  configType,
  CONTEXT,
  DIFF,
  FETCH,
  FETCH_ALL,
  filter,
  HISTORY,
  IDENTITY,
  LFS_PATHS,
  LOGIN,
  MERGE,
  MERGE_STYLE,
  objectType,
  PICK,
  REF_FILTER,
  refFormat,
  repository,
  repositoryOrContext,
  requiredText,
  requiredTexts,
  sign,
  SNAPSHOT,
  stash,
  SUBMODULES,
  SURROUNDINGS,
  textOrNull,
  track,
  UPDATE,
  WITHOUT_CLONE,
} from "./options.ts";
import {
  bytes,
  callback,
  either,
  expected,
  flag,
  isObject,
  iterable,
  listOf,
  number,
  objectWith,
  oneOf,
  required,
  Shape,
  strictly,
  text,
  texts,
} from "./shapes.ts";

// Repositories
export const open = immediate("open", text, SURROUNDINGS);
export const init = immediate("init", requiredText, {
  ...CONTEXT,
  branch: text,
  bare: flag,
  refFormat,
  objectFormat: oneOf("sha1", "sha256"),
});
export const clone = promised("clone", requiredText, {
  ...CONTEXT,
  ...LOGIN,
  directory: text,
  worktree: text,
  branch: text,
  remote: text,
  depth: number,
  jobs: number,
  singleBranch: flag,
  bare: flag,
  checkout: flag,
  tags: flag,
  lfs: flag,
  shallowSubmodules: flag,
  remoteSubmodules: flag,
  filter,
  refFormat,
  onSubmodule: callback,
  recurseSubmodules: either(flag, texts),
});

// Record and send a snapshot
export const add = promised("add", repository, {
  paths: texts,
  trackedOnly: flag,
  ignoreRemoval: flag,
  force: flag,
  sparse: flag,
  intentToAdd: flag,
  renormalize: flag,
  executable: flag,
  dryRun: flag,
});
export const commit = promised("commit", repository, {
  message: text,
  reuse: text,
  reflogAction: text,
  editor: callback,
  trailers: texts,
  only: texts,
  verbose: flag,
  all: flag,
  amend: flag,
  resetAuthor: flag,
  signoff: flag,
  allowEmpty: flag,
  allowEmptyMessage: flag,
  noVerify: flag,
  sign,
  author: IDENTITY,
  cleanup: either(cleanup, oneOf("default")),
});
export const push = promised("push", repository, {
  ...LOGIN,
  remote: text,
  refspecs: texts,
  pushOptions: texts,
  all: flag,
  tags: flag,
  followTags: flag,
  mirror: flag,
  delete: flag,
  prune: flag,
  force: flag,
  forceIfIncludes: flag,
  atomic: flag,
  setUpstream: flag,
  dryRun: flag,
  noVerify: flag,
  leases: listOf(objectWith<Lease>("{ ref, expected }", { ref: text, expected: text })),
  recurseSubmodules: oneOf("check", "on-demand", "only", "no"),
});
export const snap = promised("snap", required(either(text, repository)), {
  ...CONTEXT,
  ...LOGIN,
  ...SNAPSHOT,
  paths: texts,
  remote: text,
  branch: text,
  init: flag,
  signoff: flag,
  noVerify: flag,
});
export const publish = promised(
  "publish",
  required(either(text, new Shape<object>("an object of files", isObject))),
  requiredText,
  {
    ...UPDATE,
    to: text,
    delete: flag,
    dereference: flag,
    remove: texts,
    keep: texts,
    exclude: texts,
    maxDelete: either(number, text),
  },
);
export const update = promised("update", requiredText, requiredText, required(callback), UPDATE);
export const get = promised("get", requiredText, text, {
  ...WITHOUT_CLONE,
  output: text,
  force: flag,
  fileOnly: flag,
});

// Look at changes and history
export const status = promised("status", repository, {
  paths: texts,
  renames: flag,
  aheadBehind: flag,
  untracked: oneOf("no", "normal", "all"),
  ignored: oneOf("traditional", "matching"),
  ignoreSubmodules: oneOf("all", "none", "untracked", "dirty"),
});
export const diff = iterated("diff", repository, {
  ...DIFF,
  from: text,
  to: text,
  staged: flag,
  mergeBase: flag,
  paths: texts,
});
export const log = iterated("log", repository, {
  ...HISTORY,
  ...COMMIT_DETAILS,
  follow: flag,
  graph: flag,
});
export const show = iterated("show", repository, {
  ...COMMIT_DETAILS,
  revisions: texts,
  paths: texts,
  textconv: flag,
});
export const describe = promised("describe", repository, {
  commit: text,
  dirty: text,
  match: texts,
  exclude: texts,
  tags: flag,
  exactMatch: flag,
  firstParent: flag,
  always: flag,
  long: flag,
  abbrev: number,
});
export const reflog = promised("reflog", repository, { ref: text });

// Change files and branches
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
export const applyStash = promised("applyStash", repository, { stash, index: flag });
export const clearStashes = promised("clearStashes", repository);
export const dropStash = promised("dropStash", repository, { stash });
export const listStashes = immediate("listStashes", repository);
export const popStash = promised("popStash", repository, { stash, index: flag });
export const pushStash = promised("pushStash", repository, {
  message: text,
  keepIndex: flag,
  paths: texts,
  untracked: either(flag, oneOf("all")),
});
export const showStash = iterated("showStash", repository, {
  ...DIFF,
  stash,
  untracked: either(flag, oneOf("only")),
});

// Work with others
export const fetch = promised("fetch", repository, { ...FETCH, append: flag });
export const fetchAll = promised("fetchAll", repository, {
  ...FETCH_ALL,
  append: flag,
  group: text,
});
export const pull = promised("pull", repository, {
  ...FETCH,
  ...MERGE,
  onFetched: callback,
  onSubmodule: callback,
  rebase: either(flag, oneOf("merges")),
});
export const merge = promised("merge", repository, { ...MERGE, revision: text, message: text });
export const abortMerge = promised("abortMerge", repository);
export const continueMerge = promised("continueMerge", repository, { editor: callback });
export const rebase = promised("rebase", repository, {
  ...MERGE_STYLE,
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
export const continueRebase = promised("continueRebase", repository, { editor: callback });
export const skipRebase = promised("skipRebase", repository);
export const cherryPick = promised("cherryPick", repository, PICK);
export const revert = promised("revert", repository, PICK);
export const abortPick = promised("abortPick", repository);
export const continuePick = promised("continuePick", repository, { editor: callback });
export const skipPick = promised("skipPick", repository);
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

// Set up and maintain
export const getConfig = immediate("getConfig", repositoryOrContext, {
  ...CONFIG_FILE,
  where: callback,
  last: flag,
  includes: flag,
  default: text,
  key: either(text, objectWith<Pick<RegExp, "test">>("a RegExp", { test: required(callback) })),
  type: configType,
});
export const renameConfigSection = immediate("renameConfigSection", repositoryOrContext, {
  ...CONFIG_FILE,
  name: requiredText,
  newName: expected(textOrNull),
});
export const setConfig = immediate("setConfig", repositoryOrContext, {
  ...CONFIG_FILE,
  key: requiredText,
  where: callback,
  value: expected(textOrNull),
  existing: oneOf("keep", "all"),
  type: configType,
});
export const fetchLfs = promised("fetchLfs", repository, {
  ...LFS_PATHS,
  ...LOGIN,
  remote: text,
  revisions: texts,
  all: flag,
});
export const installLfs = immediate("installLfs", repositoryOrContext, {
  skipSmudge: flag,
  scope: oneOf("system", "global", "local"),
});
export const listLfsFiles = promised("listLfsFiles", repository, { ...LFS_PATHS, revision: text });
export const pullLfs = promised("pullLfs", repository, { ...LFS_PATHS, ...LOGIN, remote: text });
export const pushLfs = promised("pushLfs", repository, {
  ...LOGIN,
  revisions: texts,
  remote: expected(text),
});
export const trackLfs = promised("trackLfs", repository, { patterns: requiredTexts });
export const gc = promised("gc", repository, { prune: text, aggressive: flag, auto: flag });
export const fsck = promised("fsck", repository, { strict: flag, reflogs: flag });

// Look inside
export const currentBranch = immediate("currentBranch", repository);
export const readFile = promised(
  "readFile",
  repository,
  strictly({ path: requiredText, revision: text }),
);
export const readTextFile = promised(
  "readTextFile",
  repository,
  strictly({ path: requiredText, revision: text }),
);
export const resolveRevision = promised(
  "resolveRevision",
  repository,
  strictly({ revision: requiredText }),
);
export const catFile = promised("catFile", repository, { object: requiredText, type: objectType });
export const hashObject = promised("hashObject", repositoryOrContext, {
  write: flag,
  content: required(
    either(bytes, objectWith<{ file: string }>("{ file }", { file: requiredText })),
  ),
  type: objectType,
  convertAs: either(text, oneOf(false)),
});
export const lsFiles = promised("lsFiles", repository, {
  paths: texts,
  unmergedOnly: flag,
  requireMatch: flag,
  kinds: listOf(oneOf("cached", "deleted", "modified", "other")),
  ignored: oneOf("only", "exclude"),
});
export const lsTree = iterated("lsTree", repository, {
  tree: text,
  paths: texts,
  fullTree: flag,
  recursive: flag,
  trees: flag,
  onlyTrees: flag,
  sizes: flag,
});
export const showRef = promised("showRef", repository, {
  patterns: texts,
  verify: flag,
  branches: flag,
  tags: flag,
  head: flag,
  dereference: flag,
});
export const checkIgnore = iterated("checkIgnore", repository, {
  noIndex: flag,
  paths: required(iterable),
});
export const revList = iterated("revList", repository, HISTORY);
export const revParse = promised("revParse", repository, { revision: requiredText });
export const isAncestor = promised("isAncestor", repository, {
  ancestor: requiredText,
  descendant: requiredText,
});
export const mergeBase = promised("mergeBase", repository, { commits: requiredTexts, all: flag });

// Build from values
export const writeBlob = promised(
  "writeBlob",
  repository,
  strictly({ content: required(either(text, bytes)) }),
);
export const writeTree = promised(
  "writeTree",
  repository,
  strictly({
    base: text,
    entries: required(
      listOf(
        objectWith<NewTreeEntry>("{ path, oid, mode }", {
          path: requiredText,
          oid: required(textOrNull),
          mode: oneOf("100644", "100755", "120000", "160000", "040000"),
        }),
      ),
    ),
  }),
);
export const writeCommit = promised(
  "writeCommit",
  repository,
  strictly({
    tree: requiredText,
    message: requiredText,
    parents: requiredTexts,
    sign,
    author: IDENTITY,
    committer: IDENTITY,
  }),
);
export const writeRef = promised(
  "writeRef",
  repository,
  strictly({
    name: requiredText,
    reflogMessage: text,
    target: required(textOrNull),
    expected: textOrNull,
  }),
);
