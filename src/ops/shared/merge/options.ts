/** The options that merge, cherry-pick, revert and rebase have in common. */
import { unsupported } from "../../../base/error.ts";

/** How conflicts are settled and new commits made. */
export interface MergeStyle {
  /** Settles conflicting lines for one side, as `-X` does. In a rebase, "ours" is the new base. */
  favor?: "ours" | "theirs";
  /** Converts each version by today's attributes before merging. By default `merge.renormalize`. */
  renormalize?: boolean;
  /** Whether to sign, or with which key. By default as `commit.gpgSign` and the environment ask. */
  sign?: boolean | string;
}

/** The part of the style that `-X` sets. */
export type StrategyOptions = Pick<MergeStyle, "favor" | "renormalize">;

export const STRATEGY_OPTIONS = ["ours", "theirs", "renormalize", "no-renormalize"] as const;

/** Reads the values of `-X`, as typed or as saved in Git's state files. Later ones win. */
export function parseStrategyOptions(words: readonly string[]): StrategyOptions {
  const options: StrategyOptions = {};
  for (const word of words) {
    if (word === "ours" || word === "theirs") options.favor = word;
    else if (/^(no-)?renormalize$/.test(word)) options.renormalize = word === "renormalize";
    else throw unsupported(`the merge option '${word}'`, "Go on with git, or abort.");
  }
  return options;
}

export function formatStrategyOptions({ favor, renormalize }: StrategyOptions): string[] {
  const words: string[] = favor ? [favor] : [];
  if (renormalize !== undefined) words.push(renormalize ? "renormalize" : "no-renormalize");
  return words;
}
