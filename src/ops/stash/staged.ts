import { GitsnapError } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import type { Pathspec } from "../../format/pattern/pathspec.ts";
import { diffTrees } from "../../history/diff/trees.ts";
import { mergeTrees } from "../../history/merge/merge_trees.ts";
import { editTree } from "../../history/tree/edit.ts";
import type { Objects } from "../../store/objects/objects.ts";
import type { StashTrees } from "./entries.ts";

/** For `stash --staged`: the files with only the staged changes, and with only the others. */
export async function separateStaged(
  objects: Objects,
  { base, index, files }: StashTrees,
  pathspec: Pathspec,
): Promise<{ staged: Oid; rest: Oid }> {
  const changes = await diffTrees(objects, base, index, pathspec);
  if (changes.length === 0) throw new GitsnapError("nothing_to_commit", "no staged changes");
  const staged = await editTree(objects, base, changes.map(({ path, after }) => [path, after]));
  const revert = await mergeTrees(objects, { base: staged, ours: files, theirs: base }, {
    labels: { base: "staged", ours: "unstaged", theirs: "HEAD" },
    renames: false,
  });
  if (revert.isClean) return { staged, rest: revert.tree };
  throw new GitsnapError("conflict", "the staged changes overlap with unstaged ones", {
    hint: "Stage those too, or stash without --staged.",
    data: { paths: revert.conflicts.map(({ path }) => path) },
  });
}
