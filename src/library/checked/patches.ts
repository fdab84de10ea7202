/** The signatures of the operations on patches. */
import { iterated, promised } from "../boundary.ts";
import { DIFF, repositoryOrContext, requiredText } from "../options.ts";
import {
  bytes,
  either,
  exactly,
  flag,
  listOf,
  number,
  objectWith,
  oneOf,
  required,
  text,
  texts,
} from "../shapes.ts";

const patch = either(text, bytes);
const filter = objectWith<{ pattern: string; exclude?: boolean }>("{ pattern, exclude }", {
  pattern: requiredText,
  exclude: flag,
});

export const diffPaths = iterated("diffPaths", repositoryOrContext, {
  ...DIFF,
  from: required(either(text, bytes)),
  to: required(either(text, bytes)),
});
export const applyPatch = promised(
  "applyPatch",
  repositoryOrContext,
  exactly({
    patch: required(either(patch, listOf(patch))),
    names: texts,
    to: oneOf("files", "index", "both"),
    dryRun: oneOf("check", "read"),
    reverse: flag,
    threeWay: flag,
    reject: flag,
    strip: number,
    directory: text,
    filters: listOf(filter),
    leastContext: number,
    unidiffZero: flag,
    recount: flag,
    whitespace: oneOf("nowarn", "warn", "fix", "error"),
    ignoreWhitespace: flag,
    allowEmpty: flag,
  }),
);
