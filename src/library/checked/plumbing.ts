/** The signatures of the operations that look inside a repository, or build from values. */
import type { NewTreeEntry } from "../../ops/write.ts";
import { immediate, iterated, promised } from "../boundary.ts";
import {
  HISTORY,
  IDENTITY,
  objectType,
  repository,
  repositoryOrContext,
  requiredText,
  requiredTexts,
  sign,
  textOrNull,
} from "../options.ts";
import {
  bytes,
  either,
  flag,
  iterable,
  listOf,
  objectWith,
  oneOf,
  required,
  strictly,
  text,
  texts,
} from "../shapes.ts";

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
    verbatim: flag,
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
