/** How the results of merge, cherry-pick, revert and rebase read. */
import { printable } from "../../base/text.ts";
import { parseBoolean } from "../../format/config/parse.ts";
import type { Oid } from "../../format/hash.ts";
import { decodeDeclaredEncoding } from "../../format/object/commit_encoding.ts";
import { firstLine } from "../../format/object/message.ts";
import { BRANCHES } from "../../format/refs/name.ts";
import type { MergeResult } from "../../ops/merge/types.ts";
import type { PickResult } from "../../ops/cherry_pick/types.ts";
import type { RebaseResult, RebaseStop } from "../../ops/rebase/types.ts";
import type { PickStep } from "../../ops/shared/rewrite/step.ts";
import { ShortIds } from "../../store/objects/abbrev.ts";
import { hasState, operationInProgress } from "../../store/operation_state.ts";
import { printChanges, printCommitSummary } from "../commit/summary.ts";
import type { Session } from "../session.ts";
import { printMergeNotes } from "./notes_text.ts";

export async function printMerge(
  session: Session,
  result: MergeResult,
  { quiet, squash, stat }: { quiet?: boolean; squash?: boolean; stat?: boolean },
): Promise<void> {
  const { out, config } = session;
  const { status, previous, oid, theirs, notes, signature } = result;
  if (!previous || (quiet && status !== "conflicted")) return;
  if (status === "upToDate") {
    return out.line(`Already up to date.${squash ? " (nothing to squash)" : ""}`);
  }
  const ids = new ShortIds(session.repo);
  if (signature) {
    const signer = printable(signature.signer ?? "");
    out.line(`Commit ${ids.shorten(theirs)} has a good GPG signature by ${signer}`);
  }
  if (notes) printMergeNotes(out, notes);
  else out.line(`Updating ${ids.shorten(previous)}..${ids.shorten(theirs)}\nFast-forward`);
  if (squash) out.line("Squash commit -- not updating HEAD");
  if (status === "conflicted") {
    return out.line("Automatic merge failed; fix conflicts and then commit the result.");
  }
  if (status === "staged" && notes) {
    return session.say("Automatic merge went well; stopped before committing as requested");
  }
  if (status === "merged") out.line("Merge made by the 'ort' strategy.");
  // Any word that is no boolean, such as `compact`, asks for some summary.
  const setting = config.entriesOf(config.lastKey("merge.stat", "merge.diffstat")).at(-1);
  if (stat ?? parseBoolean(setting?.value ?? null) ?? true) {
    session.useColor("diff");
    await printChanges(session, previous, notes ? oid : theirs, { stat: true });
  }
}

/** Prints the steps of a cherry-pick or revert, and returns the exit code. */
export async function reportPicks(
  session: Session,
  result: PickResult,
  command: "cherry-pick" | "revert",
): Promise<number> {
  await session.report(result, async ({ steps }, out) => {
    for (const step of steps) {
      printMergeNotes(out, step.notes);
      if (step.commit) await printCommitSummary(session, step.commit, true);
      else await explainStep(session, step, command);
    }
  });
  return result.finished ? 0 : 1;
}

export async function printRebase(
  session: Session,
  result: RebaseResult,
  { quiet }: { quiet?: boolean },
): Promise<void> {
  const { out } = session;
  const { status, branch, steps } = result;
  for (const step of steps) {
    if (step.status === "conflicted") printMergeNotes(out, step.notes);
    if (step.status !== "dropped" || !quiet) await explainStep(session, step, "rebase");
  }
  if (result.stop) await explainStop(session, result.stop, result.oid);
  if (quiet) return;
  if (status === "upToDate") {
    out.line(`${branch ? `Current branch ${branch}` : "HEAD"} is up to date.`);
  }
  const updated = branch ? BRANCHES + branch : "detached HEAD";
  if (status === "rebased") session.say(`Successfully rebased and updated ${updated}.`);
  if (result.updatedRefs) {
    session.say(
      ["Updated the following refs with --update-refs:", ...result.updatedRefs].join("\n\t"),
    );
  }
}

/** A stop that the todo list asked for is no failure. */
export function rebaseExitCode({ status, stop }: RebaseResult): number {
  return status === "conflicted" || stop?.reason === "empty" || stop?.reason === "exec" ? 1 : 0;
}

async function explainStop(session: Session, stop: RebaseStop, head: Oid): Promise<void> {
  const { reason, command = "", exitCode, paths = [] } = stop;
  if (reason === "empty") return;
  if (reason === "exec") {
    const problem = exitCode ? `ended with ${exitCode}` : "succeeded";
    const left = paths.length > 0 ? ", and left uncommitted changes in:" : "";
    const lines = [`error: the command '${command}' ${problem}${left}`, ...paths];
    session.say(lines.map((line) => printable(line)).join("\n\t"));
    return session.say("hint: Put that right, and run 'gitsnap rebase --continue'.");
  }
  session.say(`Stopped at ${await describeCommit(session, head)}`);
  if (reason === "edit") session.say("hint: Change the commit with 'gitsnap commit --amend'.");
  session.say("hint: To go on, run 'gitsnap rebase --continue'.");
}

async function explainStep(session: Session, step: PickStep, command: string): Promise<void> {
  const { repo, out } = session;
  if (step.status === "committed" || step.status === "staged") return;
  const commit = await describeCommit(session, step.source);
  await out.flush();
  if (step.status === "dropped") return session.say(`Dropped ${commit}: it is upstream already.`);
  const verb = command === "revert" ? "revert" : "apply";
  if (step.status === "empty" && hasState(repo, "rebase-merge/amend")) {
    session.say(`error: ${commit} undoes all of the commit that it is melded into`);
    return session.say(
      "hint: 'gitsnap rebase --continue' keeps an empty commit. To drop it, first " +
        "run 'gitsnap reset HEAD^'.",
    );
  }
  if (step.status === "empty") session.say(`error: there is nothing to ${verb} of ${commit}`);
  else session.say(`error: could not ${verb} ${commit}`);
  if (!operationInProgress(repo)) return;
  session.say(
    step.status === "empty"
      ? "hint: Keep it as an empty commit with 'gitsnap commit --allow-empty'."
      : `hint: Resolve the conflicts, 'gitsnap add' the files, and run 'gitsnap ${command} --continue'.`,
  );
  session.say("hint: To drop this commit use --skip, and to go back to the start use --abort.");
}

async function describeCommit({ repo }: Session, oid: Oid): Promise<string> {
  const { message } = decodeDeclaredEncoding(await repo.objects.readCommit(oid));
  return `${new ShortIds(repo).shorten(oid)}... ${printable(firstLine(message))}`;
}
