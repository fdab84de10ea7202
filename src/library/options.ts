/** The arguments and options that several operations share. `checked/` holds them to the types. */
import type { Repository } from "../store/repository.ts";
import type { ContextOptions } from "../system/context.ts";
import {
  callback,
  either,
  flag,
  isObject,
  isRepository,
  listOf,
  number,
  objectWith,
  oneOf,
  required,
  Shape,
  text,
  texts,
} from "./shapes.ts";
import type { RevisionSet } from "../ops/shared/log/types.ts";

const REPOSITORY = new Shape<Repository>("a repository from open()", isRepository, {
  isStrict: true,
});
export const repository = required(REPOSITORY);
export const requiredText = required(text);
export const requiredTexts = required(texts);
export const textOrNull = either(text, oneOf(null));
export const sign = either(flag, text);
export const track = either(flag, oneOf("inherit"));
export const stash = either(text, number);
export const filter = oneOf("blob:none");
export const refFormat = oneOf("files", "reftable");
export const objectType = oneOf("blob", "tree", "commit", "tag");
export const configType = oneOf("bool", "int", "bool-or-int", "path");
export const cleanup = oneOf("verbatim", "whitespace", "strip", "scissors");

export const SURROUNDINGS = {
  env: new Shape<object>("an object", isObject),
  config: texts,
  signal: new Shape<AbortSignal>(
    "an AbortSignal",
    (value) => isObject(value) && "aborted" in value,
  ),
  onProgress: callback,
  onNotice: callback,
  prompt: callback,
  fetch: callback,
};
export const CONTEXT = { cwd: text, ...SURROUNDINGS };
export const repositoryOrContext = new Shape<Repository | ContextOptions>(
  "a repository from open(), or an object of options",
  isObject,
  { fields: CONTEXT },
);

export const LOGIN = { username: text, password: text };
export const WITHOUT_CLONE = {
  ...CONTEXT,
  ...LOGIN,
  branch: text,
  repository: new Shape<Repository>(REPOSITORY.description, isRepository),
};

export const IDENTITY = {
  name: text,
  email: text,
  timestamp: new Shape<number>(
    "whole seconds since 1970",
    (value) => Number.isSafeInteger(value) && Number(value) >= 0,
  ),
  timezone: new Shape<string>(
    'an offset such as "+0530"',
    (value) => typeof value === "string" && /^[+-]\d{4}$/.test(value),
  ),
};

export const SNAPSHOT = {
  message: text,
  author: IDENTITY,
  allowEmpty: flag,
  tag: text,
  tagMessage: text,
  dryRun: flag,
  strict: flag,
  sign,
};
export const UPDATE = {
  ...WITHOUT_CLONE,
  ...SNAPSHOT,
  cname: text,
  nojekyll: flag,
  from: text,
  reset: flag,
  squash: flag,
};

export const DIFF = {
  detail: oneOf("names", "counts", "hunks"),
  context: number,
  algorithm: oneOf("myers", "minimal", "patience", "histogram"),
  indentHeuristic: flag,
  ignoreSpace: oneOf("all", "amount", "trailing"),
  renames: either(flag, oneOf("copies")),
  renameThreshold: number,
  renameLimit: number,
  kinds: listOf(
    oneOf(
      "added",
      "deleted",
      "modified",
      "typeChanged",
      "renamed",
      "copied",
      "unmerged",
      "combined",
    ),
  ),
  pickaxe: {
    pattern: requiredText,
    mode: oneOf("text", "regex", "lines"),
    ignoreCase: flag,
    allFiles: flag,
  },
  relative: flag,
  orderFile: text,
  text: flag,
  skipTextconv: flag,
  binary: flag,
  words: either(flag, text),
  check: flag,
};

const revisionSet = objectWith<RevisionSet>("{ revision, refs, pattern, not }", {
  revision: text,
  refs: oneOf("all", "branches", "tags", "remotes"),
  pattern: text,
  not: flag,
});
export const HISTORY = {
  revisions: listOf(either(text, revisionSet)),
  paths: texts,
  fullHistory: flag,
  noWalk: flag,
  firstParent: flag,
  minParents: number,
  maxParents: number,
  since: text,
  until: text,
  author: texts,
  committer: texts,
  grep: texts,
  allMatch: flag,
  invertGrep: flag,
  ignoreCase: flag,
  patternSyntax: oneOf("basic", "extended", "fixed", "perl"),
  side: oneOf("left", "right"),
  equivalent: oneOf("omit", "mark"),
  order: oneOf("date", "topo"),
  skip: number,
  maxCount: number,
  reverse: flag,
  rewriteParents: flag,
};
export const COMMIT_DETAILS = {
  decorate: flag,
  notes: flag,
  signatures: flag,
  mailmap: flag,
  diff: DIFF,
  mergeDiff: oneOf("combined", "off", "first-parent"),
};
export const REF_FILTER = {
  patterns: texts,
  pointsAt: texts,
  contains: texts,
  noContains: texts,
  merged: texts,
  noMerged: texts,
  ignoreCase: flag,
  sort: texts,
};

export const FETCH_ALL = {
  depth: number,
  deepen: number,
  unshallow: flag,
  tags: flag,
  prune: flag,
  pruneTags: flag,
  force: flag,
  recurseSubmodules: either(flag, oneOf("on-demand")),
};
export const FETCH = { ...FETCH_ALL, ...LOGIN, remote: text, refspecs: texts, reflogAction: text };

export const MERGE_STYLE = { sign, favor: oneOf("ours", "theirs"), renormalize: flag };
export const MERGE = {
  ...MERGE_STYLE,
  squash: flag,
  fastForward: either(flag, oneOf("only")),
  noCommit: flag,
  log: either(flag, number),
  verifySignatures: flag,
  editor: callback,
  cleanup: either(cleanup, oneOf("default")),
  signoff: flag,
  allowUnrelatedHistories: flag,
  autostash: flag,
  noVerify: flag,
  reflogAction: text,
};
export const PICK = {
  ...MERGE_STYLE,
  revisions: requiredTexts,
  mainline: number,
  noCommit: flag,
  recordOrigin: flag,
  reference: flag,
  signoff: flag,
  allowEmpty: flag,
  editor: callback,
};

export const SUBMODULES = { paths: texts, onSubmodule: callback };
export const CONFIG_FILE = { scope: oneOf("system", "global", "local", "worktree"), file: text };
export const LFS_PATHS = { include: text, exclude: text };
