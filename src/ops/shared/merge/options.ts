/** The options that merge, cherry-pick, revert and rebase have in common. */
import { unsupported } from "../../../base/error.ts";

/** How conflicts are settled and new commits made. */
export interface MergeStyle {
  /** Settles conflicting lines for one side, as `-X` does. In a rebase, "ours" is the new base. */
  favor?: "ours" | "theirs";
  /** Whether to sign, or with which key. By default as `commit.gpgSign` and the environment ask. */
  sign?: boolean | string;
}

/** Reads the `-X` options that git saved in its state files. */
export function favorOf(strategyOptions: readonly string[]): MergeStyle["favor"] {
  let favor: MergeStyle["favor"];
  for (const option of strategyOptions) {
    if (option === "ours" || option === "theirs") favor = option;
    else throw unsupported(`the merge option '${option}'`, "Go on with git, or abort.");
  }
  return favor;
}
