/** Opens the user's editor on a message. */
import { concatBytes } from "../../base/bytes.ts";
import { GitsnapError } from "../../base/error.ts";
import { encodeText } from "../../base/text.ts";
import { parseBoolean } from "../../format/config/parse.ts";
import { cutAtScissors, SCISSORS_NOTE } from "../../format/object/message.ts";
import {
  commented,
  type MessageDraft,
  type MessageEditor,
} from "../../ops/shared/commit/edit_message.ts";
import { readText } from "../../system/files.ts";
import { IS_WINDOWS } from "../../system/platform.ts";
import { runProgram, shellCommand } from "../../system/program.ts";
import { runInForeground } from "../foreground.ts";
import type { Session } from "../session.ts";

/**
 * The user's editor. `describe` gives what it shows as comments, below the instructions, and
 * `changes` what it shows as it is, below a scissors line.
 */
export function userEditor(
  session: Session,
  describe?: (template: MessageDraft) => Promise<string> | string,
  changes?: (template: MessageDraft) => Promise<Uint8Array>,
): MessageEditor {
  return Object.assign((template: MessageDraft) => edit(session, template), { annotate });

  async function annotate(template: MessageDraft): Promise<void> {
    if ((editorCommand(session) ?? ":") === ":") return;
    const notes = instructions(template) + (describe ? `\n${await describe(template)}` : "");
    const addition = encodeText(`\n${commented(notes, template.commentChar)}`);
    Deno.writeFileSync(template.file, addition, { append: true });
    if (changes) {
      const scissors = template.cleanup === "scissors"
        ? ""
        : commented(SCISSORS_NOTE.trim(), template.commentChar);
      const below = concatBytes([encodeText(scissors), await changes(template)]);
      Deno.writeFileSync(template.file, below, { append: true });
    }
  }
}

async function edit(session: Session, template: MessageDraft): Promise<void> {
  const command = editorCommand(session);
  if (command === undefined) {
    throw new GitsnapError("empty_message", "a message is needed, and there is no editor", {
      hint: "Give one with -m or -F, keep the present one with --no-edit, or set core.editor.",
    });
  }
  await runEditor(
    session,
    command,
    template,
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

/** The editor for a message that is complete already: only with `--edit`, or on a terminal. */
export function editorIfWanted(session: Session, edit?: boolean): MessageEditor | undefined {
  const { terminal, context: { env } } = session;
  const isOffered = terminal.isInteractive && parseBoolean(env.GIT_MERGE_AUTOEDIT ?? "yes");
  return edit ? userEditor(session) : isOffered ? editorIfAny(session, edit) : undefined;
}

/** The editor, if there is one, for where git opens it although the message is complete. */
export function editorIfAny(session: Session, edit = true): MessageEditor | undefined {
  return edit && editorCommand(session) ? userEditor(session) : undefined;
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
