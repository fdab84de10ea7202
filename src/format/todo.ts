/**
 * A line of a todo list, which the sequencer and a rebase keep and a person may edit:
 *
 *     <command> <commit> <any text>    pick, revert, reword, edit, squash, fixup [-C | -c], drop
 *     <command> <argument>             exec, update-ref
 *     <command>                        break, noop
 *
 * @module
 */
import { GitsnapError, unsupported } from "../base/error.ts";
import { printable } from "../base/text.ts";
import { isWellFormedRefName } from "./refs/name.ts";

export interface CommitLine {
  command: "pick" | "revert" | "reword" | "edit" | "squash" | "fixup" | "drop";
  /** Makes a `fixup` replace the message; `-c` also has it edited. */
  flag?: "-C" | "-c";
  revision: string;
  /** Describes the commit to a person. */
  text: string;
}

export interface OtherLine {
  command: "exec" | "update-ref" | "break" | "noop";
  /** The shell command, or the ref. */
  text: string;
}

export type TodoLine = CommitLine | OtherLine;

/** Each command, and its shortest spelling. */
const ABBREVIATIONS: Record<TodoLine["command"], string> = {
  "pick": "p",
  "revert": "revert",
  "reword": "r",
  "edit": "e",
  "squash": "s",
  "fixup": "f",
  "drop": "d",
  "exec": "x",
  "update-ref": "u",
  "break": "b",
  "noop": "noop",
};

const COMMANDS = Object.keys(ABBREVIATIONS) as TodoLine["command"][];

/** A comment or an empty line gives nothing. */
export function parseTodoLine(line: string, commentChar: string): TodoLine | undefined {
  const [word, text] = splitWord(line.trim());
  if (word === "" || word.startsWith(commentChar)) return undefined;
  if (/^(label|reset|merge|[ltm])$/.test(word)) {
    throw unsupported(`the step '${word}', which serves to make merges anew,`, "Go on with git.");
  }
  const command = COMMANDS.find((name) => word === name || word === ABBREVIATIONS[name]);
  if (!command) throw badLine(`'${printable(word)}' is no command`);
  if (command === "break" || command === "noop") {
    if (text) throw badLine(`'${command}' takes no argument`);
    return { command, text };
  }
  if (command === "update-ref" && !(text.startsWith("refs/") && isWellFormedRefName(text))) {
    throw badLine("'update-ref' needs the full name of a ref, such as refs/heads/topic");
  }
  const flag = (["-C", "-c"] as const).find((flag) => command === "fixup" && text.startsWith(flag));
  const [revision, rest] = splitWord(text.slice(flag?.length).trimStart());
  if (!revision) throw badLine(`'${command}' needs an argument`);
  if (command === "exec" || command === "update-ref") return { command, text };
  return { command, flag, revision, text: rest };
}

export function encodeTodoLine(line: TodoLine, abbreviates = false): string {
  const command = abbreviates ? ABBREVIATIONS[line.command] : line.command;
  const commit = "revision" in line ? [line.flag, line.revision] : [];
  return `${[command, ...commit, line.text].filter(Boolean).join(" ")}\n`;
}

export function badLine(problem: string): GitsnapError {
  return new GitsnapError("invalid_argument", problem);
}

function splitWord(text: string): [word: string, rest: string] {
  const end = text.search(/[ \t]|$/);
  return [text.slice(0, end), text.slice(end).trimStart()];
}
