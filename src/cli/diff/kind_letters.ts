import type { FileDiffKind } from "../../ops/shared/diff/types.ts";

/** The letter for each kind of change, as in `status`, `--name-status` and `--diff-filter`. */
export const KIND_LETTERS: Readonly<Record<FileDiffKind, string>> = {
  added: "A",
  copied: "C",
  deleted: "D",
  modified: "M",
  renamed: "R",
  typeChanged: "T",
  unmerged: "U",
  combined: "U",
};
