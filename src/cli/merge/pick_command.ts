/** `cherry-pick` and `revert` are one command, run in opposite directions. */
import {
  abortPick,
  cherryPick,
  continuePick,
  quitPick,
  revert,
  skipPick,
} from "../../ops/cherry_pick.ts";
import {
  inProgressError,
  operationInProgress,
  sequenceInProgress,
} from "../../store/operation_state.ts";
import { commitEditor, wantsEditor } from "../commit/editor.ts";
import { MESSAGE_FLAGS } from "../commit/message.ts";
import { type Flags, type Parsed, usageError } from "../flags.ts";
import type { Session } from "../session.ts";
import { MERGE_STYLE_FLAGS, mergeStyleOf, RESUME_FLAGS, resumeAction } from "./flags.ts";
import { reportPicks } from "./result_text.ts";

export const PICK_FLAGS = {
  "no-commit": { short: "n", negated: false, help: "Only change the index and the files" },
  mainline: { short: "m", value: "parent", number: true, help: "For a merge: the parent, from 1" },
  edit: MESSAGE_FLAGS.edit,
  signoff: { short: "s", help: "Add a Signed-off-by line" },
  ...MERGE_STYLE_FLAGS,
  ...RESUME_FLAGS,
} as const satisfies Flags;

export async function runPickCommand(
  session: Session,
  command: "cherry-pick" | "revert",
  input: { flags: Parsed<typeof PICK_FLAGS>["flags"]; args: string[] },
  extras: { recordOrigin?: boolean; allowEmpty?: boolean; reference?: boolean } = {},
): Promise<number | void> {
  const { repo } = session;
  const { flags, args: revisions } = input;
  const action = resumeAction(input);
  if (action === "abort") return session.report(await abortPick(repo));
  if (action === "quit") return session.report(await quitPick(repo));
  const pending = sequenceInProgress(repo) ?? operationInProgress(repo);
  if (action && pending && pending !== command && pending !== "rebase") {
    throw inProgressError(pending, `go on with a ${command}`);
  }
  if (!action && revisions.length === 0) throw usageError("name at least one commit");
  const isWritten = action === "continue" || command === "revert";
  const edits = wantsEditor(session, isWritten ? flags.edit : flags.edit ?? false);
  const editor = edits ? commitEditor(session) : undefined;
  const { mainline, signoff, "no-commit": noCommit } = flags;
  const options = {
    ...mergeStyleOf(input),
    ...extras,
    revisions,
    mainline,
    signoff,
    noCommit,
    editor,
  };
  const result =
    await (action === "continue"
      ? continuePick(repo, { editor })
      : action === "skip"
      ? skipPick(repo)
      : (command === "revert" ? revert : cherryPick)(repo, options));
  return reportPicks(session, result, command);
}
