/** The top of the long `status`: where HEAD is, how it stands to its upstream, what is under way. */
import { counted } from "../../base/plural.ts";
import { printable } from "../../base/text.ts";
import type { Oid } from "../../format/hash.ts";
import { displayRefName, TAGS } from "../../format/ref_name.ts";
import { matchingRefs } from "../../history/ref_lookup.ts";
import type { Status, UpstreamStatus } from "../../ops/status/types.ts";
import {
  hasState,
  readState,
  type RebaseInProgress,
  rebaseInProgress,
  sequenceInProgress,
} from "../../store/operation_state.ts";
import type { Repository } from "../../store/repository.ts";
import { ShortIds } from "../../store/short_ids.ts";
import type { Session } from "../session.ts";

export function hint(text: string): string {
  return `  (${text})`;
}

export function isHint(line: string): boolean {
  return line.startsWith("  (");
}

export function headLines({ repo, out }: Session, { branch, oid, upstream }: Status): string[] {
  if (branch !== undefined) {
    return [`On branch ${branch}`, ...(upstream && oid ? [...upstreamLines(upstream), ""] : [])];
  }
  const rebase = rebaseInProgress(repo);
  if (rebase) {
    const kind = hasState(repo, "rebase-merge/interactive") ? "interactive rebase" : "rebase";
    return [out.paint("red", `${kind} in progress; onto `) + shorten(repo, rebase.onto ?? "")];
  }
  const { phrase = "Not currently on any branch.", name = "" } = describeDetachedHead(repo, oid) ??
    {};
  return [out.paint("red", phrase) + name];
}

/** Where HEAD was detached, if the reflog tells. */
export function describeDetachedHead(
  repo: Repository,
  oid: Oid | undefined,
): { phrase: string; name: string } | undefined {
  const checkout = repo.refs.log("HEAD").findLast(({ message }) =>
    message.startsWith("checkout: ")
  );
  if (!checkout) return undefined;
  const typed = checkout.message.slice(checkout.message.lastIndexOf(" ") + 1);
  const refs = typed === "HEAD" ? [] : matchingRefs(repo, typed);
  // An annotated tag's id is not its commit's, and is taken on trust.
  const isStillThere = refs.length === 1 &&
    (refs[0].oid === checkout.to || refs[0].name.startsWith(TAGS));
  const name = isStillThere
    ? refs[0].name.replace(/^refs\/(tags|remotes)\//, "")
    : shorten(repo, checkout.to);
  return { phrase: `HEAD detached ${checkout.to === oid ? "at" : "from"} `, name };
}

export function upstreamLines({ name, state, ahead, behind }: UpstreamStatus): string[] {
  if (state === "same") return [`Your branch is up to date with '${name}'.`];
  if (state === "gone") {
    return [
      `Your branch is based on '${name}', but the upstream is gone.`,
      hint('use "gitsnap branch --unset-upstream" to fixup'),
    ];
  }
  if (ahead === undefined || behind === undefined) {
    return [
      `Your branch and '${name}' refer to different commits.`,
      hint('use "gitsnap status --ahead-behind" for details'),
    ];
  }
  if (behind === 0) {
    return [
      `Your branch is ahead of '${name}' by ${counted(ahead, "commit")}.`,
      hint('use "gitsnap push" to publish your local commits'),
    ];
  }
  if (ahead === 0) {
    return [
      `Your branch is behind '${name}' by ${counted(behind, "commit")}, and can be fast-forwarded.`,
      hint('use "gitsnap pull" to update your local branch'),
    ];
  }
  return [
    `Your branch and '${name}' have diverged,`,
    `and have ${ahead} and ${behind} different commits each, respectively.`,
    hint('use "gitsnap pull" to merge the remote branch into yours'),
  ];
}

/** Each paragraph ends with an empty line. */
export function stateParagraphs({ repo }: Session, status: Status): string[] {
  const bisected = hasState(repo, "BISECT_LOG") && readState(repo, "BISECT_START")?.trim();
  const paragraphs = [
    operationLines(repo, status),
    !bisected ? [] : [
      `You are currently bisecting, started from branch '${shorten(repo, bisected)}'.`,
      hint('use "git bisect reset" to get back to the original branch'),
    ],
    repo.config.boolean("core.sparseCheckout") ? ["You are in a sparse checkout."] : [],
  ];
  return paragraphs.flatMap((lines) => lines.length === 0 ? [] : [...lines, ""]);
}

function operationLines(repo: Repository, { operation, conflicts }: Status): string[] {
  const hasConflicts = conflicts.length > 0;
  if (operation === undefined) return [];
  if (operation === "rebase") return rebaseLines(repo, rebaseInProgress(repo)!, hasConflicts);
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
      ? `You are currently ${name}ing commit ${shorten(repo, oid)}.`
      : `${title} currently in progress.`,
    hint(hasConflicts ? `fix conflicts and ${run}` : whenResolved),
    hint(`use "gitsnap ${name} --skip" to skip this patch`),
    hint(`use "gitsnap ${name} --abort" to cancel the ${name} operation`),
  ];
}

function rebaseLines(repo: Repository, rebase: RebaseInProgress, hasConflicts: boolean): string[] {
  const { branch, onto = "", directory } = rebase;
  const what = branch ? ` branch '${displayRefName(branch)}' on '${shorten(repo, onto)}'` : "";
  const steps = hasState(repo, "rebase-merge/interactive") ? todoLines(repo) : [];
  if (hasConflicts) {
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
  return [
    ...steps,
    `You are currently editing a commit ${branch ? `while rebasing${what}` : "during a rebase"}.`,
    hint('use "gitsnap commit --amend" to amend the current commit'),
    hint('use "gitsnap rebase --continue" once you are satisfied with your changes'),
  ];
}

function todoLines(repo: Repository): string[] {
  const [done, todo] = ["done", "git-rebase-todo"].map((name) =>
    readState(repo, `rebase-merge/${name}`)?.match(/^[^#\s].*/gm) ?? []
  );
  const show = (line: string) =>
    `   ${printable(line.replace(/(?<=^\S+ )\S+/, (word) => shorten(repo, word)))}`;
  const commands = ({ length }: readonly string[]) => length === 1 ? "command" : "commands";
  return [
    done.length === 0
      ? "No commands done."
      : `Last ${commands(done)} done (${done.length} ${commands(done)} done):`,
    ...done.slice(-2).map(show),
    todo.length === 0
      ? "No commands remaining."
      : `Next ${commands(todo)} to do (${todo.length} remaining ${commands(todo)}):`,
    ...todo.slice(0, 2).map(show),
  ];
}

/** Shortens an object id, and leaves any other word as it is. */
function shorten(repo: Repository, word: string): string {
  return repo.hash.isOid(word) ? new ShortIds(repo).shorten(word) : word;
}
