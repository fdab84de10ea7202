/** The parts that rules are made of. */
import { ancestorPaths } from "../../../src/base/repo_path.ts";
import type { Outcome } from "../players.ts";
import { differences, type State } from "../state.ts";

/** One command, as it went on both boards. */
export interface Turn {
  line: string;
  before: State;
  git: Outcome & { state: State };
  ours: Outcome & { state: State };
  differences: string[];
  /** The files of the commit that HEAD was at before, and their ids. */
  committed(): Map<string, string>;
}

export type Rule = (turn: Turn) => boolean;

export function all(...rules: Rule[]): Rule {
  return (turn) => rules.every((rule) => rule(turn));
}

export function command(pattern: RegExp): Rule {
  return ({ line }) => pattern.test(line);
}

export function gitSays(pattern: RegExp): Rule {
  return ({ git }) => pattern.test(git.output);
}

export function weSay(pattern: RegExp): Rule {
  return ({ ours }) => pattern.test(ours.output);
}

export function onlyDiffersIn(parts: RegExp): Rule {
  return (turn) => turn.differences.every((difference) => parts.test(difference));
}

/** And change nothing. */
export const weRefuse: Rule = ({ before, ours }) =>
  ours.code !== 0 && differences(before, ours.state).length === 0;

/** To the end, or to a conflict. */
export const weGoAhead: Rule = ({ ours }) => ours.code === 0 || ours.output.includes("CONFLICT");

/** The files that git lists as being in its way. */
export function obstacles({ before, git }: Turn): string[] {
  return [...before.files.keys()].filter((path) =>
    [`\t${path}\n`, `file '${path}' would`, `Entry '${path}' `, `${path} already exists`]
      .some((mention) => git.output.includes(mention)) ||
    [...ancestorPaths(path)].some((directory) => git.output.includes(`\t${directory}\n`))
  );
}

export const obstaclesSurvive: Rule = (turn) =>
  obstacles(turn).length > 0 &&
  obstacles(turn).every((path) => textOf(turn.before, path) === textOf(turn.ours.state, path));

/** What is at `path`, but for line ends and empty directories. */
export function textOf({ files }: State, path: string): string {
  return (files.get(path) ?? "directory").replaceAll("\r", "");
}

export function isConflicted({ index }: State, path: string): boolean {
  return [1, 2, 3].some((stage) => index.has(`${stage} ${path}`));
}

/** Whether a sequence has stopped at a step that was refused. */
export function isListedTwice({ records }: State): boolean {
  return /^(.*\n)\1/.test(records.get("sequencer") ?? "");
}

export function trackedPaths({ index }: State): string[] {
  return [...index.keys()].map((key) => key.slice("0 ".length));
}
