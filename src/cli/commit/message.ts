/** The ways in which a user gives a message: `-m`, `-F` and the editor. */
import { resolve } from "@std/path";
import { GitsnapError } from "../../base/error.ts";
import { encodeText } from "../../base/text.ts";
import { parseBoolean } from "../../format/config.ts";
import { SCISSORS } from "../../format/message.ts";
import { decodeTextFile } from "../../format/text_file.ts";
import { commented, type MessageDraft, type MessageEditor } from "../../ops/commit/draft.ts";
import { IS_WINDOWS, readUserText } from "../../system/files.ts";
import { runProgram, shellCommand } from "../../system/program.ts";
import type { Flags, FlagValues, Parsed } from "../flags.ts";
import type { Session } from "../session.ts";

export const MESSAGE_FLAGS = {
  message: { short: "m", value: "text", repeat: true, help: "The message; each is a paragraph" },
  file: { short: "F", value: "file", help: "Read the message from a file, or with - from stdin" },
  edit: { short: "e", help: "Edit the message; --no-edit takes it as it is" },
  cleanup: {
    value: "mode",
    choices: ["default", "strip", "whitespace", "verbatim", "scissors"],
    help: "How to tidy the message",
  },
} as const satisfies Flags;

export const SIGN_FLAGS = {
  "gpg-sign": { short: "S", value: "key", implied: "", help: "Sign; --no-gpg-sign does not" },
} as const satisfies Flags;

/** Whether to sign, or with which key; `undefined` leaves it to config. */
export function signChoice(
  { flags, order }: { flags: Parsed<typeof SIGN_FLAGS>["flags"]; order: readonly string[] },
): boolean | string | undefined {
  if (!order.includes("gpg-sign")) return undefined;
  return flags["gpg-sign"] || flags["gpg-sign"] === "";
}

export async function givenMessage(
  session: Session,
  { message, file }: FlagValues<typeof MESSAGE_FLAGS>,
): Promise<string | undefined> {
  if (file === undefined) {
    return message?.reduce(
      (text, next) => (text && `${text}\n`) + next.replace(/[^\n]$/, "$&\n"),
      "",
    );
  }
  if (message) throw new GitsnapError("invalid_argument", "-m and -F cannot be used together");
  if (file === "-") return decodeTextFile(await session.readStdin(), "standard input");
  const text = readUserText(resolve(session.context.cwd, file));
  if (text !== undefined) return text;
  throw new GitsnapError("not_found", `cannot read the message file '${file}'`, {
    hint: "Check its name; it is taken from the current directory.",
  });
}

/** The user's editor. `describe` gives what it shows as comments, below the instructions. */
export function userEditor(
  session: Session,
  describe?: (draft: MessageDraft) => Promise<string> | string,
): MessageEditor {
  return async (draft) => {
    const command = editorCommand(session);
    if (command === undefined) {
      throw new GitsnapError("empty_message", "a message is needed, and there is no editor", {
        hint: "Give one with -m or -F, keep the present one with --no-edit, or set core.editor.",
      });
    }
    if (command === ":") return;
    const notes = instructions(draft) + (describe ? `\n${await describe(draft)}` : "");
    const addition = encodeText(`\n${commented(notes, draft.commentChar)}`);
    Deno.writeFileSync(draft.file, addition, { append: true });
    session.terminal.clearProgress();
    const { exitCode } = await runProgram(session.context, shellCommand(command, [draft.file]), {
      cwd: session.repo.worktree,
      env: draft.indexFile ? { GIT_INDEX_FILE: draft.indexFile } : {},
      stdin: "inherit",
      stdout: "inherit",
      stderr: "inherit",
    });
    if (exitCode === 0) return;
    throw new GitsnapError("program_failed", `the editor '${command}' ended with ${exitCode}`, {
      hint: "Give a message with -m or -F, or choose another editor in core.editor.",
    });
  };
}

/** For a message that is complete already: the editor only if asked for, or if a person is there. */
export function editorIfWanted(session: Session, edit?: boolean): MessageEditor | undefined {
  const { terminal, context: { env } } = session;
  const isOffered = terminal.isInteractive && parseBoolean(env.GIT_MERGE_AUTOEDIT ?? "yes");
  return edit ? userEditor(session) : isOffered ? editorIfAny(session, edit) : undefined;
}

/** For where git always opens the editor, though the message would do as it is. */
export function editorIfAny(session: Session, edit = true): MessageEditor | undefined {
  return edit && editorCommand(session) ? userEditor(session) : undefined;
}

function editorCommand({ context: { env }, config, terminal }: Session): string | undefined {
  const isDumb = (env.TERM ?? "dumb") === "dumb";
  const chosen = env.GIT_EDITOR || config.program("core.editor") ||
    (isDumb ? undefined : env.VISUAL) || env.EDITOR;
  if (chosen || !terminal.isInteractive) return chosen || undefined;
  return IS_WINDOWS ? "notepad" : isDumb ? undefined : "vi";
}

function instructions({ cleanup, commentChar }: MessageDraft): string {
  if (cleanup === "scissors") {
    return `${SCISSORS}\nLeave the line above as it is. Everything below it is dropped.\n`;
  }
  const fate = cleanup === "strip" ? "dropped" : "kept, unless you remove them";
  return `Write the message above. Lines that start with '${commentChar}' are ${fate}.\n` +
    "An empty message cancels.\n";
}
