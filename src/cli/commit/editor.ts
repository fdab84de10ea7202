/** Opens the user's editor on a message. */
import { GitsnapError } from "../../base/error.ts";
import { encodeText } from "../../base/text.ts";
import { parseBoolean } from "../../format/config/parse.ts";
import { cutAtScissors, SCISSORS_NOTE } from "../../format/object/message.ts";
import {
  commented,
  commitVerbosity,
  type MessageDraft,
  type MessageEditor,
} from "../../ops/shared/commit/edit_message.ts";
import { readText } from "../../system/files.ts";
import { IS_WINDOWS } from "../../system/platform.ts";
import { runProgram, shellCommand } from "../../system/program.ts";
import { runInForeground } from "../foreground.ts";
import type { Session } from "../session.ts";

/** The user's editor, for a commit of the index: it shows the status and, if verbose, the patch. */
export function commitEditor(
  session: Session,
  { isAmending = () => false, verbosity }: { isAmending?: () => boolean; verbosity?: number } = {},
): MessageEditor {
  return userEditor(
    session,
    async ({ indexFile }) =>
      (await import("./status.ts")).statusForTemplate(session, indexFile, isAmending()),
    async (draft) => {
      const request = { verbosity: verbosity ?? commitVerbosity(session), amend: isAmending() };
      if (request.verbosity <= 0) return undefined;
      return (await import("./verbose.ts")).patchForTemplate(session, draft, request);
    },
  );
}

/**
 * The user's editor. `describe` gives what it shows as comments, below the instructions, and
 * `patchFor` what it shows as it is, below a scissors line.
 */
export function userEditor(
  session: Session,
  describe?: (draft: MessageDraft) => Promise<string> | string,
  patchFor?: (draft: MessageDraft) => Promise<Uint8Array | undefined>,
): MessageEditor {
  return Object.assign((draft: MessageDraft) => edit(session, draft), { annotate });

  async function annotate(draft: MessageDraft): Promise<void> {
    if ((editorCommand(session) ?? ":") === ":") return;
    const append = (bytes: Uint8Array) => Deno.writeFileSync(draft.file, bytes, { append: true });
    const notes = instructions(draft) + (describe ? `\n${await describe(draft)}` : "");
    append(encodeText(`\n${commented(notes, draft.commentChar)}`));
    const patch = await patchFor?.(draft);
    if (!patch) return;
    if (draft.cleanup !== "scissors") {
      append(encodeText(commented(`\n${SCISSORS_NOTE.trim()}`, draft.commentChar)));
    }
    append(patch);
  }
}

async function edit(session: Session, draft: MessageDraft): Promise<void> {
  const command = editorCommand(session);
  if (command === undefined) {
    throw new GitsnapError("empty_message", "a message is needed, and there is no editor", {
      hint: "Give one with -m or -F, keep the present one with --no-edit, or set core.editor.",
    });
  }
  await runEditor(
    session,
    command,
    draft,
    "Give a message with -m or -F, or choose another editor in core.editor.",
  );
}

/** Runs `command` on a file, and fails with `hint` unless it ends well. */
export async function runEditor(
  session: Session,
  command: string,
  { file, indexFile }: Pick<MessageDraft, "file" | "indexFile">,
  hint: string,
): Promise<void> {
  if (command === ":") return;
  session.terminal.clearProgress();
  const editing = runProgram(session.context, shellCommand(command, [file]), {
    cwd: session.repoIfAny?.worktree,
    env: indexFile ? { GIT_INDEX_FILE: indexFile } : {},
    stdin: "inherit",
    stdout: "inherit",
    stderr: "inherit",
  });
  const { exitCode } = await runInForeground(editing);
  if (exitCode === 0) return;
  throw new GitsnapError("program_failed", `the editor '${command}' ended with ${exitCode}`, {
    hint,
    data: { editor: command },
  });
}

/** Whether to edit a message that is complete already: only with `--edit`, or on a terminal. */
export function wantsEditor(session: Session, edit: boolean | undefined): boolean {
  const { terminal, context: { env } } = session;
  return edit ??
    (terminal.isInteractive && parseBoolean(env.GIT_MERGE_AUTOEDIT ?? "yes") === true &&
      editorCommand(session) !== undefined);
}

/** The editor, if `wantsEditor` says so. */
export function editorIfWanted(session: Session, edit?: boolean): MessageEditor | undefined {
  return wantsEditor(session, edit) ? userEditor(session) : undefined;
}

/** The editor, if there is one. */
export function editorIfAny(session: Session): MessageEditor | undefined {
  return editorCommand(session) ? userEditor(session) : undefined;
}

export function editorCommand({ context: { env }, config, terminal }: Session): string | undefined {
  const isDumb = (env.TERM ?? "dumb") === "dumb";
  const chosen = env.GIT_EDITOR || config.program("core.editor") ||
    (isDumb ? undefined : env.VISUAL) || env.EDITOR;
  if (chosen || !terminal.isInteractive) return chosen || undefined;
  return IS_WINDOWS ? "notepad" : isDumb ? undefined : "vi";
}

function instructions({ file, cleanup, commentChar }: MessageDraft): string {
  if (cleanup === "scissors") {
    // A merge with conflicts has written the line already.
    const text = readText(file) ?? "";
    return cutAtScissors(text, commentChar) === text ? SCISSORS_NOTE : "";
  }
  const treatment = cleanup === "strip" ? "dropped" : "kept, unless you remove them";
  return `Write the message above. Lines that start with '${commentChar}' are ${treatment}.\n` +
    "An empty message cancels.\n";
}
