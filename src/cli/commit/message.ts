/**
 * The command line's part in making a commit. This file reads a message from `-m` or `-F`, and
 * editor.ts from the user's editor, where status.ts supplies the comments and verbose.ts the patch.
 * author.ts reads `--author` and `--date`, and sign_flags.ts `--gpg-sign`. summary.ts prints the
 * new commit, and dry_run.ts what it would be.
 *
 * @module
 */
import { resolve } from "@std/path";
import { GitsnapError, incompatibleFlags } from "../../base/error.ts";
import { decodeTextFile } from "../../format/text_file.ts";
import { optionalPath } from "../../store/config/config.ts";
import { readUserText } from "../../system/files.ts";
import type { Flags, FlagValues } from "../flags.ts";
import type { Session } from "../session.ts";

export const MESSAGE_FLAGS = {
  message: { short: "m", value: "text", repeat: true, help: "The message; each is a paragraph" },
  file: { short: "F", value: "file", help: "Read the message from a file, or with - from stdin" },
  edit: { short: "e", help: "Edit the message; --no-edit takes it as it is" },
  cleanup: {
    value: "mode",
    choices: ["default", "strip", "whitespace", "verbatim", "scissors"],
    negated: "default",
    help: "How to tidy the message",
  },
} as const satisfies Flags;

export async function givenMessage(
  session: Session,
  { message, file: named }: FlagValues<typeof MESSAGE_FLAGS>,
): Promise<string | undefined> {
  const file = named && optionalPath(named, session.context);
  if (file === undefined) {
    return message?.reduce(
      (text, next) => (text && `${text}\n`) + next.replace(/[^\n]$/, "$&\n"),
      "",
    );
  }
  if (message) throw incompatibleFlags("-m", "-F");
  if (file === "-") {
    return decodeTextFile(await session.readStdin(), "standard input", session.context);
  }
  const text = readUserText(resolve(session.context.cwd, file), session.context);
  if (text !== undefined) return text;
  throw new GitsnapError("not_found", `cannot read the message file '${file}'`, {
    hint: "Check its name; it is taken from the current directory.",
  });
}
