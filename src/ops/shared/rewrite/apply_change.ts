/** Applies or undoes the change that one commit made, in memory. */
import { GitsnapError } from "../../../base/error.ts";
import type { Commit } from "../../../format/object/commit.ts";
import { decodeDeclaredEncoding } from "../../../format/object/commit_encoding.ts";
import type { Oid } from "../../../format/hash.ts";
import { firstLine } from "../../../format/object/message.ts";
import type { CommitCache } from "../../../history/walk/commit_cache.ts";
import { mergeTrees } from "../../../history/merge/merge_trees.ts";
import type { MergeSettings, TreeMerge } from "../../../history/merge/types.ts";
import { refuseShallowBoundary } from "../../../history/walk/shallow_boundary.ts";

export interface AppliedChange {
  commit: Commit;
  /** The parent that the change is measured from. */
  parent: Oid | undefined;
  /** Whether the commit changed nothing in the first place. */
  wasEmpty: boolean;
  merge: TreeMerge;
}

/** `mainline` counts from 1, and picks the parent of a merge. */
export async function applyChange(
  commitCache: CommitCache,
  change: { oid: Oid; ontoTree: Oid; reverts?: boolean; mainline?: number },
  settings: MergeSettings & { shorten(oid: Oid): string },
): Promise<AppliedChange> {
  const { objects } = commitCache;
  await refuseShallowBoundary(
    commitCache,
    [change.oid],
    change.reverts ? "revert" : "apply a change",
  );
  const commit = await commitCache.read(change.oid);
  const parent = chooseParent(change.oid, commit.parents, change.mainline);
  const subject = firstLine(decodeDeclaredEncoding(commit).message);
  const label = `${settings.shorten(change.oid)} (${subject})`;
  const after = { tree: commit.tree, label };
  const before = parent
    ? { tree: (await commitCache.read(parent)).tree, label: `parent of ${label}` }
    : { tree: objects.hash.emptyTree, label: "(empty tree)" };
  const [base, theirs] = change.reverts ? [after, before] : [before, after];
  const merge = await mergeTrees(
    objects,
    { base: base.tree, ours: change.ontoTree, theirs: theirs.tree },
    { ...settings, labels: { base: base.label, ours: "HEAD", theirs: theirs.label } },
  );
  return { commit, parent, wasEmpty: before.tree === after.tree, merge };
}

function chooseParent(oid: Oid, parents: readonly Oid[], mainline?: number): Oid | undefined {
  if (parents.length === 0 || (mainline === undefined && parents.length === 1)) return parents[0];
  if (mainline !== undefined && parents[mainline - 1]) return parents[mainline - 1];
  const problem = mainline === undefined ? "is a merge" : `has no parent ${mainline}`;
  throw new GitsnapError("invalid_argument", `commit ${oid} ${problem}`, {
    hint: "Say with -m which parent to compare it with; 1 is the branch that was merged into.",
  });
}
