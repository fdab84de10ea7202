/**
 * The steps that are committed from the worktree, with hooks and perhaps an editor. Each first
 * writes the state of a stop, so that a commit that fails leaves a rebase that can be continued.
 *
 * @module
 */
import type { Oid } from "../../format/hash.ts";
import { cleanMessage, withoutLeadingBlankLines } from "../../format/object/message.ts";
import { GitsnapError } from "../../base/error.ts";
import { treeOf } from "../../history/tree/files.ts";
import { readIndex } from "../../store/index/io.ts";
import { writeState } from "../../store/operation_state.ts";
import type { Repository } from "../../store/repository.ts";
import { commit, type CommitOptions } from "../commit.ts";
import { reusableParts } from "../shared/commit/create.ts";
import { commentCharFor } from "../shared/commit/edit_message.ts";
import type { CommitResult } from "../shared/commit/make.ts";
import { applyMerge } from "../shared/merge/apply.ts";
import { conflictComment } from "../shared/merge/conflicts.ts";
import { replayChange } from "../shared/rewrite/replay.ts";
import type { PickStep } from "../shared/rewrite/step.ts";
import type { CommitItem, TodoItem } from "../shared/rewrite/todo.ts";
import {
  chainSteps,
  endChain,
  extendChain,
  finalWording,
  hasSquash,
  joinedWording,
  shortenChain,
} from "./fixup_chain.ts";
import {
  clearStop,
  hasFile,
  readFile,
  readStop,
  type Run,
  writeProgress,
  writeStop,
} from "./state.ts";
import { isFixup, isFixupNext } from "./steps.ts";

/** Applies `item`, the first step of `todo`, and commits it unless it conflicts or is empty. */
export async function applyAndCommit(
  repo: Repository,
  run: Run,
  item: CommitItem,
  todo: readonly TodoItem[],
): Promise<PickStep> {
  const head = repo.refs.head().oid!;
  const tip = await repo.objects.readCommit(head);
  const { step, merge } = await replayChange(repo, await readIndex(repo), item.oid, tip, run.style);
  const source = reusableParts(repo, await repo.objects.readCommit(item.oid));
  const current = isFixup(item) ? reusableParts(repo, tip) : undefined;
  await applyMerge(repo, tip.tree, merge, "rebase");
  writeProgress(repo, todo, 1);
  if (step.status === "dropped" && !current) return step;

  let message = withoutLeadingBlankLines(source.message);
  if (current) {
    const headMessage = withoutLeadingBlankLines(current.message);
    message = extendChain(repo, item, { message, headMessage });
    // A fixup may change nothing; it is the amended commit that must not become empty.
    const empties = merge.tree !== tip.tree && merge.tree === await treeOf(repo, tip.parents[0]);
    if (merge.isClean) step.status = empties ? "empty" : "committed";
  }
  const isFinal = current && !isFixupNext(todo, 1);
  writeStop(repo, { source: item.oid, author: source.author, message, amended: current && head });
  writeState(repo, {
    MERGE_MSG: message + (current ? "" : conflictComment(repo, merge)),
    SQUASH_MSG: isFinal && !hasFile(repo, "message-fixup") ? message : undefined,
    CHERRY_PICK_HEAD: step.status === "empty" && !current ? `${item.oid}\n` : undefined,
  });
  if (step.status !== "committed") return step;

  step.commit = await commitIndex(repo, run, item.command, {
    ...isFinal ? finalWording(repo, run.editor) : { message },
    ...current ? { amend: true } : { author: source.author },
  });
  if (isFinal) endChain(repo);
  clearStop(repo);
  return step;
}

/** Stops at HEAD, which was made from `source`, so that what is staged next amends it. */
export async function stopToAmend(repo: Repository, source: Oid): Promise<void> {
  const parts = reusableParts(repo, await repo.objects.readCommit(source));
  writeStop(repo, { ...parts, source, amended: repo.refs.head().oid });
}

/** Has the message of HEAD edited. */
export async function reword(repo: Repository, run: Run): Promise<CommitResult> {
  const { editor } = run;
  if (!editor) {
    throw new GitsnapError("empty_message", "'reword' needs an editor, and there is none");
  }
  const made = await commitIndex(repo, run, "reword", { amend: true, editor, noVerify: false });
  clearStop(repo);
  return made;
}

/** Commits what the user has staged at a stop. */
export async function commitResolved(
  repo: Repository,
  run: Run,
  source: Oid,
): Promise<CommitResult> {
  const { author, message: original } = reusableParts(repo, await repo.objects.readCommit(source));
  const { editor } = run;
  const { amended } = readStop(repo);
  // Git's front ends reword the commit in this file. Git itself adds comments on the conflicts.
  const [saved, own] = [readFile(repo, "message") ?? "", original]
    .map((text) => cleanMessage(text, "strip", commentCharFor(repo)));
  const message = saved && saved !== own ? saved : original;
  const made = await commitIndex(repo, run, "continue", {
    ...chainSteps(repo).length > 0 ? joinedWording(repo, editor) : { message, editor },
    ...amended && amended !== run.style.rootPlaceholder ? { amend: true } : { author },
  });
  endChain(repo);
  return made;
}

/** Leaves a stop. If a chain of fixups lost its last step there, HEAD gets the final message. */
export async function leaveStop(
  repo: Repository,
  run: Run,
  todo: readonly TodoItem[],
): Promise<void> {
  const { source, amended } = readStop(repo);
  const head = repo.refs.head().oid!;
  if (source && amended !== head) endChain(repo);
  else if (source) shortenChain(repo, (await repo.objects.readCommit(head)).message);
  clearStop(repo);
  const steps = chainSteps(repo);
  if (steps.length === 0 || isFixupNext(todo)) return;
  const wording = finalWording(repo, hasSquash(steps) ? run.editor : undefined);
  await commitIndex(repo, run, "continue", { ...wording, amend: true });
  endChain(repo);
}

/** As in git, a message that nobody edits stays as it is, unless `commit.cleanup` says otherwise. */
function commitIndex(
  repo: Repository,
  { style, action }: Run,
  step: string,
  options: CommitOptions,
): Promise<CommitResult> {
  const isVerbatim = !options.editor && !repo.config.string("commit.cleanup");
  return commit(repo, {
    // To amend the placeholder of `--root` makes a commit that has no parent.
    amend: repo.refs.head().oid === style.rootPlaceholder,
    cleanup: isVerbatim ? "verbatim" : undefined,
    sign: style.sign,
    allowEmpty: true,
    allowEmptyMessage: !options.editor,
    noVerify: true,
    reflogAction: `${action} (${step})`,
    ...options,
  });
}
