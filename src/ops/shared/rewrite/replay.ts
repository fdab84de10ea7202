/**
 * Replays commits on another base, in memory: no ref, index or file is touched.
 *
 *     selection.ts         chooses the commits, without those that patch_id.ts finds upstream
 *     clean_worktree.ts    checks beforehand that no local change is in the way
 *     apply_change.ts      merges the change of one commit, and step.ts describes the outcome
 *     todo.ts              reads and writes the list of those that remain
 *     notes.ts             passes notes on to the new commits
 *
 * @module
 */
import type { Oid } from "../../../format/hash.ts";
import type { Commit } from "../../../format/object/commit.ts";
import { cleanMessage, withoutLeadingBlankLines } from "../../../format/object/message.ts";
import type { TreeMerge } from "../../../history/merge/types.ts";
import { CommitCache } from "../../../history/walk/commit_cache.ts";
import type { Index } from "../../../store/index/index.ts";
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
  /** For a commit whose changes the new base has already. By default `drop`. */
  empty?: "drop" | "keep" | "stop";
  /** Stands for no parent: what is replayed on this commit becomes a root commit. */
  rootPlaceholder?: Oid;
}

export interface Replay {
  /** The last commit that could be made; `onto` if none. */
  tip: Oid;
  /** One for each commit, up to and with the first that conflicts or stops as empty. */
  steps: PickStep[];
  /** The merge of the conflicting commit into `tip`. */
  conflict?: TreeMerge;
}

const IF_REDUNDANT = { drop: "dropped", keep: "committed", stop: "empty" } as const;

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
  const steps: PickStep[] = [];
  let tip = { oid: onto, ...await commitCache.read(onto) };
  for (const source of oids) {
    await repo.context.checkpoint();
    repo.context.progress({ phase: "Rebasing", done: steps.length, total: oids.length });
    const original = await commitCache.read(source);
    let step: PickStep = { source, status: "committed", conflicts: [], notes: [] };
    if (isInPlace(original, tip.oid, style)) {
      steps.push(step);
      tip = { oid: source, ...original };
    } else {
      const replayed = await replayChange(repo, index, source, tip, style);
      const { merge } = replayed;
      steps.push(step = replayed.step);
      if (step.status === "dropped") continue;
      if (step.status === "empty") break;
      if (!merge.isClean) return { tip: tip.oid, steps, conflict: merge };
      const { author, message } = reusableParts(repo, original);
      tip = await createCommit(repo, repo.objects, {
        tree: merge.tree,
        parents: tip.oid === style.rootPlaceholder ? [] : [tip.oid],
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

/** Whether a commit follows `tip` already, and so need not be made anew. */
export function isInPlace({ parents }: Commit, tip: Oid, style: ReplayStyle): boolean {
  return !style.force && (parents[0] ?? style.rootPlaceholder) === tip;
}

/** Merges the change of `source` into `tip`. The step says what is to become of the result. */
export async function replayChange(
  repo: Repository,
  index: Index,
  source: Oid,
  { tree }: Commit,
  style: ReplayStyle,
): Promise<{ step: PickStep; merge: TreeMerge }> {
  const { empty = "drop" } = style;
  // The apply backend works on patches, which know no empty commit and no renamed directory.
  const isApply = empty === "drop" &&
    repo.config.choice("rebase.backend", ["merge", "apply"]) === "apply";
  const { merge, wasEmpty } = await applyChange(
    CommitCache.of(repo),
    { oid: source, ontoTree: tree },
    {
      ...mergeSettings(repo, index, style, Attributes.inTree(repo, index, tree)),
      ...isApply && { directoryRenames: "stay" },
    },
  );
  const isRedundant = merge.tree === tree && (!wasEmpty || isApply);
  const status = !merge.isClean ? "conflicted" : isRedundant ? IF_REDUNDANT[empty] : "committed";
  return { step: { source, status, conflicts: conflictedPaths(merge), notes: merge.notes }, merge };
}
