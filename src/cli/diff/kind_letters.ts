import type { FileDiffKind } from "../../ops/shared/diff/types.ts";

/** As `status`, `--name-status` and `--diff-filter` write them. */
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
