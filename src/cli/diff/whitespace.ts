/** Marks the whitespace errors in a coloured patch. */
import { cutLine, type WhitespaceRules } from "../../format/patch/whitespace.ts";
import type { Slot } from "../colors.ts";
import type { Output } from "../output.ts";

/** `line`, which has no newline, in the colour of `slot` with its errors marked. */
export function paintWithErrors(
  out: Output,
  slot: Slot,
  line: string,
  rules: WhitespaceRules,
): string {
  const error = (text: string) => text && out.paintAndReset("diff.whitespace", text);
  const { tabbed, spaced, text, trailing, cr } = cutLine(line, rules);
  const markTab = (spaces: string) =>
    spaces && rules.checks.has("space-before-tab")
      ? `${error(spaces)}\t`
      : spaces + (rules.checks.has("tab-in-indent") ? error("\t") : "\t");
  return tabbed.split("\t").slice(0, -1).map(markTab).join("") + error(spaced) +
    (text && out.paintAndReset(slot, text)) + error(trailing) + cr;
}
