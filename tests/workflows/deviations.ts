/**
 * Where gitsnap differs from git on purpose, because git loses work, stops halfway or plainly slips.
 * A difference that fits a rule is counted, and the workflow goes on from gitsnap's state.
 *
 * @module
 */
import { FILE_RULES } from "./deviations/files.ts";
import { MERGE_RULES } from "./deviations/merges.ts";
import type { Turn } from "./deviations/rule.ts";
import { STASH_RULES } from "./deviations/stash.ts";

const RULES = Object.entries({ ...MERGE_RULES, ...STASH_RULES, ...FILE_RULES });

/** The name of the rule that explains a turn's differences. None explains a crash. */
export function findDeviation(turn: Turn): string | undefined {
  if (turn.differences.includes("crash")) return undefined;
  return RULES.find(([, fits]) => fits(turn))?.[0];
}
