/** The signatures of the operations behind the commands that scripts call. */
import type { IndexStep, NewIndexEntry } from "../../ops/update_index/types.ts";
import type { RefEdit } from "../../ops/update_ref.ts";
import { immediate, promised } from "../boundary.ts";
import { DIFF, REF_FILTER, repository, requiredText, textOrNull } from "../options.ts";
import {
  callback,
  flag,
  listOf,
  number,
  objectWith,
  oneOf,
  required,
  strictly,
  text,
  texts,
} from "../shapes.ts";

export const symbolicRef = immediate(
  "symbolicRef",
  repository,
  strictly({ name: text, recurse: flag }),
);

const refEdit = objectWith<RefEdit>("{ name, target, symbolicTarget, expected, noFollow }", {
  name: requiredText,
  target: textOrNull,
  symbolicTarget: text,
  expected: textOrNull,
  noFollow: flag,
});
export const writeRefs = promised(
  "writeRefs",
  repository,
  strictly({
    edits: required(listOf(refEdit)),
    reflogMessage: text,
    createReflog: flag,
    whileLocked: callback,
  }),
);

const indexEntry = objectWith<NewIndexEntry>("{ path, oid, mode, stage }", {
  path: requiredText,
  oid: required(textOrNull),
  mode: oneOf("100644", "100755", "120000", "160000", "040000"),
  stage: oneOf(0, 1, 2, 3),
});
const indexStep = objectWith<IndexStep>("{ action, paths, entries, … }", {
  action: required(oneOf("stage", "again", "remove", "mark", "put", "refresh")),
  paths: texts,
  entries: listOf(indexEntry),
  add: flag,
  replace: flag,
  remove: flag,
  keepSkipWorktree: flag,
  infoOnly: flag,
  executable: flag,
  assumeUnchanged: flag,
  skipWorktree: flag,
  really: flag,
  ignore: listOf(oneOf("modified", "missing", "unmerged", "submodules")),
});
export const updateIndex = promised(
  "updateIndex",
  repository,
  strictly({ steps: required(listOf(indexStep)) }),
);
export const writeTreeFromIndex = promised(
  "writeTreeFromIndex",
  repository,
  strictly({ prefix: text, missingOk: flag }),
);
export const diffTree = promised(
  "diffTree",
  repository,
  strictly({
    ...DIFF,
    commit: text,
    parents: texts,
    from: text,
    to: text,
    root: flag,
    merges: oneOf("separate", "combined"),
    recursive: flag,
    trees: flag,
    paths: texts,
  }),
);
export const forEachRef = promised(
  "forEachRef",
  repository,
  strictly({ ...REF_FILTER, exclude: texts, count: number, fields: texts }),
);
export const nameRev = promised(
  "nameRev",
  repository,
  strictly({ revisions: texts, tags: flag, refs: texts, exclude: texts, short: flag }),
);
export const countObjects = immediate("countObjects", repository);
