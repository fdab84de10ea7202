/**
 * What merge, pull, cherry-pick, revert and rebase share. This file has their flags, result_text.ts
 * prints their results, and notes_text.ts the "Auto-merging" and "CONFLICT" lines. pick_command.ts
 * runs both cherry-pick and revert, and rebase_programs.ts the editors and commands of a rebase.
 *
 * @module
 */
import { type GitsnapError, incompatibleFlags } from "../../base/error.ts";
import type { MergeOptions } from "../../ops/merge/types.ts";
import {
  type MergeStyle,
  parseStrategyOptions,
  STRATEGY_OPTIONS,
} from "../../ops/shared/merge/options.ts";
import { SIGN_FLAGS, signChoice } from "../commit/sign_flags.ts";
import { type Flags, type FlagValues, usageError, wholeNumber } from "../flags.ts";

export const MERGE_STYLE_FLAGS = {
  "strategy-option": {
    short: "X",
    value: "option",
    choices: STRATEGY_OPTIONS,
    repeat: true,
    help: "Settle conflicting lines for one side, or convert all versions before merging",
  },
  ...SIGN_FLAGS,
} as const satisfies Flags;

export const RESUME_FLAGS = {
  continue: { negatable: false, help: "Go on, once the conflicts are resolved and staged" },
  skip: { negatable: false, help: "Drop the commit that it stopped at, and go on" },
  abort: { negatable: false, help: "Give up, and put back what was there" },
  quit: { negatable: false, help: "Give up, and leave HEAD and the files as they are" },
} as const satisfies Flags;

export const AUTOSTASH_FLAGS = {
  autostash: { help: "Stash uncommitted changes, and apply them afterwards" },
} as const satisfies Flags;

export const MERGE_FLAGS = {
  ff: {
    negated: false,
    group: "ff",
    help: "Just move the branch ahead where that is enough; --no-ff always commits",
  },
  "ff-only": { group: "ff", help: "Refuse unless the branch can just move ahead" },
  squash: { help: "Only stage the result, for an ordinary commit" },
  "no-commit": { negated: false, help: "Stop before making the merge commit" },
  signoff: { help: "Add a Signed-off-by line" },
  log: {
    value: "n",
    implied: "20",
    negated: "0",
    help: "List at most n merged commits in the message",
  },
  "verify-signatures": { help: "Refuse a commit that no trusted key has signed" },
  ...MERGE_STYLE_FLAGS,
  strategy: {
    short: "s",
    value: "name",
    choices: ["ort", "recursive"],
    negatable: false,
    setting: "pull.twohead",
    help: "Use this strategy; both names stand for the only one that gitsnap has",
  },
  "allow-unrelated-histories": { help: "Merge even without a common ancestor" },
  ...AUTOSTASH_FLAGS,
  "no-verify": { negated: false, help: "Skip the pre-merge-commit and commit-msg hooks" },
  stat: { help: "Show what changed; --no-stat does not" },
} as const satisfies Flags;

export function mergeOptionsOf(
  input: { flags: FlagValues<typeof MERGE_FLAGS> },
): MergeOptions {
  const { flags } = input;
  if (flags.squash && flags["no-commit"] === false) throw incompatibleFlags("--squash", "--commit");
  return {
    ...mergeStyleOf(input),
    fastForward: flags["ff-only"] ? "only" : flags.ff,
    squash: flags.squash,
    noCommit: flags["no-commit"],
    signoff: flags.signoff,
    log: flags.log === undefined ? undefined : wholeNumber("--log", flags.log),
    verifySignatures: flags["verify-signatures"],
    allowUnrelatedHistories: flags["allow-unrelated-histories"],
    autostash: flags.autostash,
    noVerify: flags["no-verify"],
  };
}

/** For local changes in the way, git ends with 2 in a true merge and with 1 in a fast-forward. */
export function mergeExitCode({ data }: GitsnapError): number {
  return data.fastForward === false ? 2 : 1;
}

export function mergeStyleOf(
  input: { flags: FlagValues<typeof MERGE_STYLE_FLAGS> },
): MergeStyle {
  return { ...parseStrategyOptions(input.flags["strategy-option"] ?? []), sign: signChoice(input) };
}

/** Which of `RESUME_FLAGS` was given. */
export function resumeAction(input: Input): keyof typeof RESUME_FLAGS | undefined {
  return soleAction(input, ["continue", "skip", "abort", "quit"]);
}

type Input = { flags: object; args: readonly string[] };

/** Which of `actions` was given. It stands alone, since the options were saved at the start. */
export function soleAction<const Action extends string>(
  { flags, args }: Input,
  actions: readonly Action[],
): Action | undefined {
  const action = actions.find((name) => name in flags);
  const isAlone = Object.keys(flags).every((name) =>
    name === action || name === "json" || name === "edit"
  );
  if (action && (!isAlone || args.length > 0)) throw usageError(`--${action} takes nothing else`);
  return action;
}
