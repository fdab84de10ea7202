/** Commands whose first word chooses what they do, such as `stash pop` and `remote add`. */
import { unsupported } from "../base/error.ts";
import type { Command, Form } from "./command.ts";
import { type Flags, type Parsed, refuseOtherFlags, usageError } from "./flags.ts";

/**
 * Refuses a git subcommand that gitsnap lacks. It runs before parsing, so no flag gets the blame.
 */
export function refuseLackingSubcommand(name: string, command: Command, word = ""): void {
  if (command.lackingSubcommands?.includes(word)) throw unsupported(`'${name} ${word}'`);
}

/** The form of `command` that the words ask for, and its input without the subcommand's name. */
export function chooseForm(
  name: string,
  command: Command,
  input: Parsed<Flags>,
): [Form, Parsed<Flags>] {
  const { subcommands = {}, sharedFlags = [] } = command;
  const { args: [word, ...args], dashDash } = input;
  if (word === undefined || dashDash === 0) return [command, input];
  refuseLackingSubcommand(name, command, word);
  if (!Object.hasOwn(subcommands, word)) return [command, input];

  if (input.leading.some((flag) => flag !== "json" && !sharedFlags.includes(flag))) {
    throw usageError(
      `the subcommand '${word}' must come before the options`,
      `Write 'gitsnap ${name} ${word} <options>'.`,
    );
  }
  const subcommand = subcommands[word];
  refuseOtherFlags(input, [...subcommand.flags, ...sharedFlags], `'${name} ${word}'`);
  return [subcommand, {
    ...input,
    args,
    argsBefore: input.argsBefore.map((count) => Math.max(0, count - 1)),
    dashDash: dashDash && dashDash - 1,
  }];
}
