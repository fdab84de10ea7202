/** What a rule is, and the conditions that rules share. */
import { ancestorPaths } from "../../../src/base/repo_path.ts";
import { differences, headOf, type State } from "../state.ts";
import type { Turn } from "../turn.ts";
import type { Scope } from "./scope.ts";

export type Condition = (turn: Turn) => boolean;

export interface Rule {
  when: Condition[];
  mayDiffer(turn: Turn): Scope;
}

export function command(pattern: RegExp): Condition {
  return ({ line }) => pattern.test(line);
}

export function gitSays(pattern: RegExp): Condition {
  return ({ git }) => pattern.test(git.output);
}

export function weSay(pattern: RegExp): Condition {
  return ({ ours }) => pattern.test(ours.output);
}

/** And change nothing, but for what a pull has fetched. */
export const weRefuse: Condition = ({ line, before, ours }) =>
  ours.code !== 0 &&
  differences(before, ours.state)
    .every(({ key }) => line.startsWith("pull") && /^(refs\/(remotes|tags)\/|shallow$)/.test(key));

/** To the end, or to a conflict. */
export const weGoAhead: Condition = ({ ours }) =>
  ours.code === 0 || ours.output.includes("CONFLICT");

/** The files that git lists as being in its way. */
export function obstacles({ before, git }: Turn): string[] {
  return [...before.files.keys()].filter((path) =>
    [`\t${path}\n`, `file '${path}' would`, `Entry '${path}' `, `${path} already exists`]
      .some((mention) => git.output.includes(mention)) ||
    [...ancestorPaths(path)].some((directory) => git.output.includes(`\t${directory}\n`))
  );
}

export const obstaclesSurvive: Condition = (turn) =>
  obstacles(turn).length > 0 &&
  obstacles(turn).every((path) => textOf(turn.before, path) === textOf(turn.ours.state, path));

/** What is at `path`, but for line ends and empty directories. */
export function textOf({ files }: State, path: string): string {
  return (files.get(path) ?? "directory").replaceAll("\r", "");
}

/** The files of the commit that HEAD was at before. */
export function committed({ before, objects }: Turn): Map<string, string> {
  return objects.tree(headOf(before));
}

/** Whether a sequence has stopped at a step that was refused. */
export function isListedTwice({ records }: State): boolean {
  return /^(.*\n)\1/.test(records.get("sequencer") ?? "");
}
