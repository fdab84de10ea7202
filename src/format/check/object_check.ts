/**
 * The checks of `git fsck` on a single object. `checkObject` hands commits and tags to
 * `commit_check.ts` and trees to `tree_check.ts`; `blob_check.ts` checks the `.gitmodules` and
 * `.gitattributes` that a tree links to. `findings.ts` lists every message id with its severity.
 *
 * @module
 */
import type { HashAlgorithm } from "../hash.ts";
import type { RawObject } from "../object/object.ts";
import { checkCommit, checkTag } from "./commit_check.ts";
import type { Findings } from "./findings.ts";
import { checkTree } from "./tree_check.ts";

/** What is wrong with an object, and which others it names. Never fails. */
export function checkObject({ type, data }: RawObject, hash: HashAlgorithm): Findings {
  if (type === "blob") return { faults: new Set(), links: [] };
  return { commit: checkCommit, tag: checkTag, tree: checkTree }[type](data, hash);
}
