/**
 * Where gitsnap differs from git on purpose, because git loses work, stops halfway or plainly slips.
 * A difference that fits a rule is counted, and the workflow goes on from gitsnap's state.
 *
 * @module
 */
import { DIRECTORY_RULES } from "./deviations/current_directory.ts";
import { FETCH_RULES } from "./deviations/fetch.ts";
import { FILE_RULES } from "./deviations/files.ts";
import { MERGE_RULES } from "./deviations/merges.ts";
import type { Rule } from "./deviations/rule.ts";
import { outOfScope } from "./deviations/scope.ts";
import { STASH_RULES } from "./deviations/stash.ts";
import { findLosses } from "./losses.ts";
import type { Turn } from "./turn.ts";

export const RULES: Record<string, Rule> = {
  ...MERGE_RULES,
  ...STASH_RULES,
  ...FILE_RULES,
  ...DIRECTORY_RULES,
  ...FETCH_RULES,
};

/** The rules whose conditions a turn meets. One of them excuses it if it has no objections. */
export function candidates(turn: Turn): { name: string; objections: string[] }[] {
  return Object.entries(RULES).filter(([, { when }]) => when.every((holds) => holds(turn)))
    .map(([name, rule]) => ({ name, objections: objections(rule, turn) }));
}

/** What a rule cannot excuse: all that it does not name, and lost content even where it does. */
export function objections({ mayDiffer }: Rule, turn: Turn): string[] {
  return [...outOfScope(mayDiffer(turn), turn), ...findLosses(turn).map((path) => `lost ${path}`)];
}
