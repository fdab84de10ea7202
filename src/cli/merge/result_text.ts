/** How the results of merge, cherry-pick, revert and rebase read. */
import { printable } from "../../base/text.ts";
import { parseBoolean } from "../../format/config/parse.ts";
import { firstLine } from "../../format/object/message.ts";
import { BRANCHES } from "../../format/refs/name.ts";
import type { MergeResult } from "../../ops/merge/types.ts";
import type { PickResult } from "../../ops/cherry_pick/types.ts";
import type { RebaseResult } from "../../ops/rebase/types.ts";
import type { PickStep } from "../../ops/shared/rewrite/step.ts";
import { ShortIds } from "../../store/objects/abbrev.ts";
import { operationInProgress } from "../../store/operation_state.ts";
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
    if (step.status === "conflicted" || !quiet) await explainStep(session, step, "rebase");
  }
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

async function explainStep(session: Session, step: PickStep, command: string): Promise<void> {
  const { repo, out } = session;
  if (step.status === "committed" || step.status === "staged") return;
  const { message } = await repo.objects.readCommit(step.source);
  const commit = `${new ShortIds(repo).shorten(step.source)}... ${firstLine(message)}`;
  await out.flush();
  if (step.status === "dropped") return session.say(`Dropped ${commit}: it is upstream already.`);
  const verb = command === "revert" ? "revert" : "apply";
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
