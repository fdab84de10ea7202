/**
 * Replays commits on another base, in memory: no ref, index or file is touched.
 *
 * selection.ts chooses the commits, apply_change.ts merges the change of one, and step.ts
 * describes the outcome. todo.ts reads and writes the list of those that remain, and
 * clean_worktree.ts checks beforehand that no local change is in the way.
 *
 * @module
 */
import type { Oid } from "../../../format/hash.ts";
import { cleanMessage, withoutLeadingBlankLines } from "../../../format/object/message.ts";
import type { TreeMerge } from "../../../history/merge/types.ts";
import { CommitCache } from "../../../history/walk/commit_cache.ts";
import { readIndex } from "../../../store/index/io.ts";
import type { Repository } from "../../../store/repository.ts";
import { Attributes } from "../../../worktree/rules/attributes.ts";
import { createCommit, reusableParts } from "../commit/create.ts";
import { cleanupMode, commentCharFor } from "../commit/edit_message.ts";
import { conflictedPaths } from "../merge/conflicts.ts";
import type { MergeStyle } from "../merge/options.ts";
import { mergeSettings } from "../merge/settings.ts";
import { applyChange } from "./apply_change.ts";
import type { PickStep } from "./step.ts";

export interface ReplayStyle extends MergeStyle {
  /** Makes a commit anew even where it already follows the right parent. */
  force?: boolean;
  /** Keeps a commit whose changes the new base has already. */
  keepsRedundant?: boolean;
}

export interface Replay {
  /** The last commit that could be made; `onto` if none. */
  tip: Oid;
  /** One for each commit, up to and with the first that conflicts. */
  steps: PickStep[];
  /** The merge of the conflicting commit into `tip`. */
  conflict?: TreeMerge;
}

/** Replays `oids`, which are oldest first and hold no merge, up to the first conflict. */
export async function replayCommits(
  repo: Repository,
  oids: readonly Oid[],
  onto: Oid,
  style: ReplayStyle = {},
): Promise<Replay> {
  const commitCache = CommitCache.of(repo);
  const index = await readIndex(repo);
  const cleanup = repo.config.string("commit.cleanup")
    ? cleanupMode(repo, undefined, false)
    : "verbatim";
  // The apply backend works on patches, which know no empty commit and no renamed directory.
  const isApply = repo.config.choice("rebase.backend", ["merge", "apply"]) === "apply";
  const steps: PickStep[] = [];
  let tip = { oid: onto, ...await commitCache.read(onto) };
  for (const source of oids) {
    await repo.context.checkpoint();
    repo.context.progress({ phase: "Rebasing", done: steps.length, total: oids.length });
    const original = await commitCache.read(source);
    const step: PickStep = { source, status: "committed", conflicts: [], notes: [] };
    steps.push(step);
    if (original.parents[0] === tip.oid && !style.force) tip = { oid: source, ...original };
    else {
      const attributes = Attributes.inTree(repo, index, tip.tree);
      const { merge, wasEmpty } = await applyChange(
        commitCache,
        { oid: source, ontoTree: tip.tree },
        {
          ...mergeSettings(repo, index, style, attributes),
          ...isApply && { directoryRenames: "stay" },
        },
      );
      step.notes = merge.notes;
      if (!merge.isClean) {
        Object.assign(step, { status: "conflicted", conflicts: conflictedPaths(merge) });
        return { tip: tip.oid, steps, conflict: merge };
      }
      if (merge.tree === tip.tree && (!wasEmpty || isApply) && !style.keepsRedundant) {
        step.status = "dropped";
        continue;
      }
      const { author, message } = reusableParts(repo, original);
      tip = await createCommit(repo, repo.objects, {
        tree: merge.tree,
        parents: [tip.oid],
        author,
        message: cleanMessage(withoutLeadingBlankLines(message), cleanup, commentCharFor(repo)),
        sign: style.sign,
      });
    }
    const { oid, tree, parents, author, committer, message } = tip;
    step.commit = { oid, tree, parents, author, committer, message };
  }
  return { tip: tip.oid, steps };
}
