import type { ErrorCode, GitsnapError } from "../base/error.ts";
import type { FlagRules, Flags, Parsed } from "./flags.ts";
import type { Session } from "./session.ts";

/** One way to call a command: by a subcommand's name, or without. */
export interface Form<F extends Flags = Flags> {
  /** The fewest and the most arguments. Without it, any number. */
  arity?: readonly [min: number, max: number];
  /** Runs the command and returns its exit code; `undefined` means 0. */
  run(input: Parsed<F>, session: Session): Promise<number | void> | number | void;
}

export interface Subcommand<F extends Flags = Flags> extends Form<F> {
  /** The command's flags that this subcommand takes. The others are refused. */
  flags: readonly string[];
}

/** The one declaration of a command. Parsing, help, completion and the reference come from it. */
export interface Command<F extends Flags = Flags> extends Form<F>, FlagRules {
  /** One line, in the imperative, without a full stop. */
  summary: string;
  /** What follows the command's name, one line for each form. */
  usage: readonly string[];
  /** What the summary and the flags leave unsaid. Paragraphs are parted by a blank line. */
  description?: string;
  /** The command's own flags. Every command also takes `--help` and `--json`. */
  flags: F;
  /** Subcommands by name. A first argument that names one is never a path, a revision or a key. */
  subcommands?: Readonly<Record<string, Subcommand<F>>>;
  /** Git's other subcommands, which are refused by name. */
  lackingSubcommands?: readonly string[];
  /** The flags that go with every subcommand, and may stand before its name. */
  sharedFlags?: readonly string[];
  /** Examples: the words after `gitsnap`, and what they do. */
  examples: readonly (readonly [command: string, effect: string])[];
  /** Where git's exit code for an error is not the usual one in `exit_code.ts`. */
  exitCodes?: Partial<Record<ErrorCode, number | ((error: GitsnapError) => number)>>;
  /** Whether the output is stored data, which stays exact even when an argument holds a login. */
  printsData?: boolean;
}

export interface NamedCommand extends Command {
  name: string;
  /** The heading under which help lists the command. */
  group: string;
}

export function defineCommand<const F extends Flags>(command: Command<F>): Command<F> {
  return command;
}
