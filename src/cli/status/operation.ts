/** What the long `status` says of a stopped merge, pick, rebase or bisection. */
import { printable } from "../../base/text.ts";
import { displayRefName } from "../../format/refs/name.ts";
import { commentCharFor } from "../../ops/shared/commit/edit_message.ts";
import type { Status } from "../../ops/status/types.ts";
import {
  hasState,
  readState,
  readStateOids,
  type RebaseInProgress,
  rebaseInProgress,
  sequenceInProgress,
} from "../../store/operation_state.ts";
import type { Repository } from "../../store/repository.ts";
import { shortenIfId } from "../objects/abbreviation.ts";
import type { Session } from "../session.ts";
import { hint } from "./hints.ts";

/** The paragraphs on the repository's state. Each ends with an empty line. */
export function stateParagraphs({ repo }: Session, status: Status): string[] {
  const bisected = hasState(repo, "BISECT_LOG") && readState(repo, "BISECT_START")?.trim();
  const paragraphs = [
    operationLines(repo, status),
    !bisected ? [] : [
      `You are currently bisecting, started from branch '${shortenIfId(repo, bisected)}'.`,
      hint('use "git bisect reset" to get back to the original branch'),
    ],
    repo.config.boolean("core.sparseCheckout") ? ["You are in a sparse checkout."] : [],
  ];
  return paragraphs.flatMap((lines) => lines.length === 0 ? [] : [...lines, ""]);
}

function operationLines(repo: Repository, status: Status): string[] {
  const { operation, conflicts } = status;
  const hasConflicts = conflicts.length > 0;
  if (operation === undefined) return [];
  if (operation === "rebase") return rebaseLines(repo, rebaseInProgress(repo)!, status);
  if (operation === "am") {
    return [
      "You are in the middle of an am session.",
      hint('fix conflicts and then run "git am --continue"'),
      hint('use "git am --skip" to skip this patch'),
      hint('use "git am --abort" to restore the original branch'),
    ];
  }
  if (operation !== "merge") return pickLines(repo, operation, hasConflicts);
  if (hasConflicts) {
    return [
      "You have unmerged paths.",
      hint('fix conflicts and run "gitsnap commit"'),
      hint('use "gitsnap merge --abort" to abort the merge'),
    ];
  }
  return [
    "All conflicts fixed but you are still merging.",
    hint('use "gitsnap commit" to conclude merge'),
  ];
}

function pickLines(
  repo: Repository,
  name: "cherry-pick" | "revert",
  hasConflicts: boolean,
): string[] {
  const [file, title] = name === "revert"
    ? ["REVERT_HEAD", "Revert"]
    : ["CHERRY_PICK_HEAD", "Cherry-pick"];
  const oid = sequenceInProgress(repo) ? undefined : readState(repo, file)?.trim();
  const run = `run "gitsnap ${name} --continue"`;
  const whenResolved = oid ? `all conflicts fixed: ${run}` : `${run} to continue`;
  return [
    oid
      ? `You are currently ${name}ing commit ${shortenIfId(repo, oid)}.`
      : `${title} currently in progress.`,
    hint(hasConflicts ? `fix conflicts and ${run}` : whenResolved),
    hint(`use "gitsnap ${name} --skip" to skip this patch`),
    hint(`use "gitsnap ${name} --abort" to cancel the ${name} operation`),
  ];
}

function rebaseLines(repo: Repository, rebase: RebaseInProgress, status: Status): string[] {
  const { branch, onto = "", directory } = rebase;
  const what = branch ? ` branch '${displayRefName(branch)}' on '${shortenIfId(repo, onto)}'` : "";
  const steps = hasState(repo, "rebase-merge/interactive") ? todoLines(repo) : [];
  if (status.conflicts.length > 0) {
    return [
      ...steps,
      `You are currently rebasing${what}.`,
      hint('fix conflicts and then run "gitsnap rebase --continue"'),
      hint('use "gitsnap rebase --skip" to skip this patch'),
      hint('use "gitsnap rebase --abort" to check out the original branch'),
    ];
  }
  if (directory === "rebase-apply" || hasState(repo, "MERGE_MSG")) {
    const advice = hint('all conflicts fixed: run "gitsnap rebase --continue"');
    return [...steps, `You are currently rebasing${what}.`, advice];
  }
  const when = branch ? `while rebasing${what}` : "during a rebase";
  if (isSplitting(repo, status)) {
    const advice = hint('Once your working directory is clean, run "gitsnap rebase --continue"');
    return [...steps, `You are currently splitting a commit ${when}.`, advice];
  }
  return [
    ...steps,
    `You are currently editing a commit ${when}.`,
    hint('use "gitsnap commit --amend" to amend the current commit'),
    hint('use "gitsnap rebase --continue" once you are satisfied with your changes'),
  ];
}

/** Whether the commit to edit was undone by a reset, and some of its changes are still unstaged. */
function isSplitting(repo: Repository, { oid, files }: Status): boolean {
  const [edited] = readStateOids(repo, "rebase-merge/amend");
  return edited !== undefined && edited !== oid && readStateOids(repo, "ORIG_HEAD")[0] === edited &&
    files.some(({ unstaged }) => unstaged);
}

function todoLines(repo: Repository): string[] {
  const [done, todo] = ["done", "git-rebase-todo"].map((name) =>
    readState(repo, `rebase-merge/${name}`)?.match(/\S.*/g)
      ?.filter((line) => !line.startsWith(commentCharFor(repo))) ?? []
  );
  const show = (line: string) =>
    `   ${printable(line.replace(/(?<=^\S+ (?:-[Cc] )?)\w+/, (word) => shortenIfId(repo, word)))}`;
  const doneFile = `${repo.gitDir}/rebase-merge/done`.replace(`${repo.worktree}/.git/`, ".git/");
  const commands = ({ length }: readonly string[]) => length === 1 ? "command" : "commands";
  return [
    done.length === 0
      ? "No commands done."
      : `Last ${commands(done)} done (${done.length} ${commands(done)} done):`,
    ...done.slice(-2).map(show),
    ...done.length > 2 ? [hint(`see more in file ${doneFile}`)] : [],
    todo.length === 0
      ? "No commands remaining."
      : `Next ${commands(todo)} to do (${todo.length} remaining ${commands(todo)}):`,
    ...todo.slice(0, 2).map(show),
    ...todo.length > 0 ? [hint('use "gitsnap rebase --edit-todo" to view and edit')] : [],
  ];
}
