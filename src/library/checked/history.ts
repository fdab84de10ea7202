/** The signatures of the operations that look at changes and history. */
import { iterated, promised } from "../boundary.ts";
import { COMMIT_DETAILS, DIFF, HISTORY, repository } from "../options.ts";
import { flag, number, oneOf, text, texts } from "../shapes.ts";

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
