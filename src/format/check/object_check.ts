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
import type { Findings, LinkTest } from "./findings.ts";
import { checkTree } from "./tree_check.ts";

/**
 * What is wrong with an object, and which others it names. Never fails. Links that `isKnown`
 * accepts may be left out, unless they have a role.
 */
export function checkObject(
  { type, data }: RawObject,
  hash: HashAlgorithm,
  isKnown?: LinkTest,
): Findings {
  if (type === "blob") return { faults: new Set(), links: [] };
  if (type === "tree") return checkTree(data, hash, isKnown);
  return type === "commit" ? checkCommit(data, hash) : checkTag(data, hash);
}
