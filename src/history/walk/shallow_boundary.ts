/**
 * At the boundary of a shallow clone a commit reads as a root, as if it had added every file. Git
 * amends, picks, reverts and rebases it as one, which drops history or files without a word.
 *
 * @module
 */
import { GitsnapError } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import type { CommitCache } from "./commit_cache.ts";

/** The parents that the boundary hides. A true root commit can be listed as shallow, and has none. */
export async function hiddenParents(commitCache: CommitCache, oid: Oid): Promise<Oid[]> {
  return commitCache.shallow.has(oid) ? (await commitCache.objects.readCommit(oid)).parents : [];
}

/**
 * Refuses `action`, such as "revert", if the shallow boundary hides the parents of one of `oids`.
 */
export async function refuseShallowBoundary(
  commitCache: CommitCache,
  oids: readonly Oid[],
  action: string,
): Promise<void> {
  for (const oid of oids) {
    if ((await hiddenParents(commitCache, oid)).length === 0) continue;
    const message = `cannot ${action}: this shallow clone lacks the history before commit ${oid}`;
    throw new GitsnapError("missing_object", message, {
      hint: "Run 'gitsnap fetch --deepen 1', or --unshallow for all of it, and try again.",
      data: { oid, shallow: true },
    });
  }
}
