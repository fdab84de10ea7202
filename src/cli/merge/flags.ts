/** The flags that merge, cherry-pick, revert and rebase share. */
import type { MergeStyle } from "../../ops/merge/common.ts";
import { type Flags, type FlagValues, usageError } from "../flags.ts";
import { SIGN_FLAGS, signChoice } from "../commit/message.ts";

export const MERGE_STYLE_FLAGS = {
  "strategy-option": {
    short: "X",
    value: "side",
    choices: ["ours", "theirs"],
    help: "Settle conflicting lines for one side",
  },
  ...SIGN_FLAGS,
} as const satisfies Flags;

export const RESUME_FLAGS = {
  continue: { help: "Go on, once the conflicts are resolved and staged" },
  skip: { help: "Drop the commit that it stopped at, and go on" },
  abort: { help: "Give up, and put back what was there" },
} as const satisfies Flags;

export const AUTOSTASH_FLAGS = {
  autostash: { help: "Put uncommitted changes aside, and back afterwards" },
} as const satisfies Flags;

export function mergeStyleOf(
  input: { flags: FlagValues<typeof MERGE_STYLE_FLAGS>; order: readonly string[] },
): MergeStyle {
  return { favor: input.flags["strategy-option"], sign: signChoice(input) };
}

/** Which of `RESUME_FLAGS` was given. It stands alone, since the options were saved at the start. */
export function resumeAction(
  { order, args }: { order: readonly string[]; args: readonly string[] },
): keyof typeof RESUME_FLAGS | undefined {
  const action = (["continue", "skip", "abort"] as const).find((name) => order.includes(name));
  const isAlone = order.every((name) => name === action || name === "json" || name === "edit");
  if (action && (!isAlone || args.length > 0)) throw usageError(`--${action} takes nothing else`);
  return action;
}
