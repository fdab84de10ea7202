/** The signatures of the operations that set up and maintain a repository. */
import { immediate, promised } from "../boundary.ts";
import {
  CONFIG_FILE,
  configType,
  LFS_PATHS,
  LOGIN,
  repository,
  repositoryOrContext,
  requiredText,
  requiredTexts,
  textOrNull,
} from "../options.ts";
import {
  callback,
  either,
  expected,
  flag,
  objectWith,
  oneOf,
  required,
  text,
  texts,
} from "../shapes.ts";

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
