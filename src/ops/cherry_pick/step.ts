/** Applies or undoes one commit in the worktree, and commits the result. */
import type { Oid } from "../../format/hash.ts";
import { withoutLeadingBlankLines } from "../../format/object/message.ts";
import { addTrailer } from "../../format/object/trailers.ts";
import { treeOf } from "../../history/tree/files.ts";
import { CommitCache } from "../../history/walk/commit_cache.ts";
import { trailerSyntax } from "../../store/config/trailers.ts";
import { readIndex } from "../../store/index/io.ts";
import { writeIndexTree } from "../../store/index/write_tree.ts";
import { removeState, writeState } from "../../store/operation_state.ts";
import type { Repository } from "../../store/repository.ts";
import { localChangesError } from "../../worktree/checkout/plan.ts";
import { commit } from "../commit.ts";
import { reusableParts } from "../shared/commit/create.ts";
import { signOff } from "../shared/commit/sign_off.ts";
import { applyMerge } from "../shared/merge/apply.ts";
import { conflictComment, conflictedPaths } from "../shared/merge/conflicts.ts";
import { checkCanCommit, leftInProgress } from "../shared/merge/in_progress.ts";
import { mergeSettings } from "../shared/merge/settings.ts";
import { reflogAction } from "../shared/refs/reflog.ts";
import { type AppliedChange, applyChange } from "../shared/rewrite/apply_change.ts";
import type { PickStep } from "../shared/rewrite/step.ts";
import { revertMessage } from "./revert_message.ts";
import type { PickKind, PickStyle } from "./types.ts";

export const HEAD_FILES = { "cherry-pick": "CHERRY_PICK_HEAD", revert: "REVERT_HEAD" } as const;

export async function pickOne(
  repo: Repository,
  kind: PickKind,
  source: Oid,
  style: PickStyle,
): Promise<PickStep> {
  const { noCommit, mainline, editor, sign } = style;
  const reverts = kind === "revert";
  if (!noCommit) checkCanCommit(repo, reverts ? ["committer", "author"] : ["committer"]);
  const index = await readIndex(repo);
  const intentToAddEntries = index.table.special().filter(({ intentToAdd }) => intentToAdd);
  if (intentToAddEntries.length > 0 && !noCommit) {
    throw localChangesError(intentToAddEntries.map(({ path }) => path), kind);
  }
  const ontoTree = noCommit
    ? await writeIndexTree(repo.objects, index)
    : await treeOf(repo, repo.refs.head().oid);
  const change = { oid: source, ontoTree, reverts, mainline };
  const settings = mergeSettings(repo, index, style);
  const applied = await applyChange(CommitCache.of(repo), change, settings);
  const { merge } = applied;
  const message = await messageFor(repo, kind, source, applied, style);
  const MERGE_MSG = message + conflictComment(repo, merge);
  await applyMerge(repo, ontoTree, merge, kind);

  const isEmpty = merge.isClean && !noCommit && merge.tree === ontoTree &&
    !(style.allowEmpty && applied.wasEmpty);
  const isPending = reverts ? !isEmpty : !noCommit;
  writeState(repo, {
    MERGE_MSG,
    [HEAD_FILES[kind]]: isPending ? `${source}\n` : undefined,
  });
  const step = { source, conflicts: conflictedPaths(merge), notes: merge.notes };
  if (!merge.isClean) return { ...step, status: "conflicted" };
  if (noCommit || isEmpty) return { ...step, status: isEmpty ? "empty" : "staged" };

  // A cherry-pick that stopped earlier must not become the source of this revert's author.
  if (reverts) removeState(repo, HEAD_FILES["cherry-pick"]);
  const needsCleanup = editor || style.signoff || style.recordOrigin ||
    repo.config.string("commit.cleanup");
  const created = await commit(repo, {
    message,
    editor,
    sign,
    cleanup: needsCleanup ? undefined : "verbatim",
    allowEmpty: true,
    allowEmptyMessage: !editor,
    noVerify: true,
    reflogAction: reflogAction(repo) ?? kind,
  }).catch((error) => {
    throw leftInProgress(error, kind);
  });
  return { ...step, status: "committed", commit: created };
}

async function messageFor(
  repo: Repository,
  kind: PickKind,
  source: Oid,
  applied: AppliedChange,
  { recordOrigin, signoff, reference }: PickStyle,
): Promise<string> {
  let message = withoutLeadingBlankLines(reusableParts(repo, applied.commit).message);
  if (kind === "revert") message = await revertMessage(repo, source, applied, reference);
  else if (recordOrigin) {
    const origin = `(cherry picked from commit ${source})`;
    message = addTrailer(message, origin, "last", trailerSyntax(repo.config));
  }
  return signoff ? signOff(repo, message, "last") : message;
}
