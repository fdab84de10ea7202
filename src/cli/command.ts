import type { ErrorCode, GitsnapError } from "../base/error.ts";
import type { Flags, Parsed } from "./flags.ts";
import type { Session } from "./session.ts";

/** The one declaration of a command. Parsing, help, completion and the reference come from it. */
export interface Command<F extends Flags = Flags> {
  /** One line, in the imperative, without a full stop. */
  summary: string;
  /** What follows the command's name, one line for each form. */
  usage: readonly string[];
  /** What the summary and the flags leave unsaid. Paragraphs are parted by a blank line. */
  description?: string;
  /** Every command also takes `--help` and `--json`. */
  flags: F;
  /** The fewest and the most arguments. Without it, any number. */
  arity?: readonly [min: number, max: number];
  /** Each is what follows `gitsnap`, and what it does. */
  examples: readonly (readonly [command: string, effect: string])[];
  /** Where git's exit code for an error is not the usual one in `exit_code.ts`. */
  exitCodes?: Partial<Record<ErrorCode, number | ((error: GitsnapError) => number)>>;
  /** Its output is stored data, which stays exact even when an argument holds a URL's login. */
  printsData?: boolean;
  /** Returns the exit code; nothing means 0. */
  run(input: Parsed<F>, session: Session): Promise<number | void> | number | void;
}

export interface NamedCommand extends Command {
  name: string;
  /** The heading that it stands under in help. */
  group: string;
}

export function defineCommand<const F extends Flags>(command: Command<F>): Command<F> {
  return command;
}
