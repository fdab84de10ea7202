/** The signatures of the operations that look at changes and history. */
import type { GrepPattern } from "../../ops/grep/types.ts";
import { iterated, promised } from "../boundary.ts";
import {
  COMMIT_DETAILS,
  DIFF,
  HISTORY,
  repository,
  repositoryOrContext,
  requiredText,
} from "../options.ts";
import {
  bytes,
  callback,
  either,
  flag,
  isObject,
  listOf,
  number,
  oneOf,
  required,
  Shape,
  text,
  texts,
} from "../shapes.ts";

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
  byStat: flag,
  stagesIntentToAdd: flag,
  paths: texts,
});
export const log = iterated("log", repository, {
  ...HISTORY,
  ...COMMIT_DETAILS,
  follow: flag,
  graph: flag,
  walkReflogs: flag,
});
export const show = iterated("show", repository, {
  ...COMMIT_DETAILS,
  revisions: texts,
  paths: texts,
  textconv: flag,
});
export const blame = iterated("blame", repository, {
  path: requiredText,
  revisions: texts,
  contents: bytes,
  ranges: texts,
  since: text,
  firstParent: flag,
  ignoreSpace: flag,
  algorithm: DIFF.algorithm,
  moves: flag,
  copies: oneOf("changed", "allAtCreation", "all"),
  moveThreshold: number,
  copyThreshold: number,
  ignoreRevisions: texts,
  ignoreRevsFiles: texts,
  showRoot: flag,
  skipTextconv: flag,
  incremental: flag,
});
const grepPattern = new Shape<GrepPattern>(
  "a string, { and }, { or } or { not }",
  function fits(value): boolean {
    if (!isObject(value)) return typeof value === "string";
    const parts = "not" in value ? [value.not] : value.and ?? value.or;
    return Array.isArray(parts) && parts.every(fits);
  },
);
export const grep = iterated("grep", repositoryOrContext, {
  patterns: required(listOf(grepPattern)),
  patternSyntax: HISTORY.patternSyntax,
  ignoreCase: flag,
  wholeWords: flag,
  invert: flag,
  allMatch: flag,
  source: oneOf("worktree", "index", "untracked", "directory"),
  revisions: texts,
  paths: texts,
  maxDepth: number,
  excludeIgnored: flag,
  recurseSubmodules: flag,
  binary: oneOf("text", "skip"),
  report: oneOf("lines", "count", "with", "without"),
  maxCount: number,
  before: number,
  after: number,
  showFunction: flag,
});
export const shortlog = promised("shortlog", repository, {
  ...HISTORY,
  groups: listOf(either(text, callback)),
  email: flag,
  numbered: flag,
  format: callback,
});
export const describe = promised("describe", repository, {
  commit: text,
  dirty: text,
  match: texts,
  exclude: texts,
  tags: flag,
  contains: flag,
  exactMatch: flag,
  firstParent: flag,
  always: flag,
  long: flag,
  abbrev: number,
});
export const reflog = promised("reflog", repository, { ref: text });
