import type { CommitDetails } from "../../ops/shared/log/types.ts";
import type { Flags, FlagValues } from "../flags.ts";

export const MERGE_DIFF_FLAGS = {
  "diff-merges": {
    value: "with",
    choices: ["off", "none", "first-parent", "1", "dense-combined", "cc"],
    negated: "off",
    group: "merge diff",
    help: "Choose what a merge is compared with, and show the patches of merges",
  },
  cc: { group: "merge diff", help: "The same as --diff-merges=dense-combined" },
} as const satisfies Flags;

export function readMergeDiff(
  flags: FlagValues<typeof MERGE_DIFF_FLAGS>,
): CommitDetails["mergeDiff"] {
  const mode = flags.cc ? "cc" : flags["diff-merges"];
  if (mode === "off" || mode === "none") return "off";
  return mode && (mode === "1" || mode === "first-parent" ? "first-parent" : "combined");
}
