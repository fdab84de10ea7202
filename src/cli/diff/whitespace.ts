/** The stray white space that a coloured patch marks, by `core.whitespace` or the attribute. */
import type { Slot } from "../colors.ts";
import type { Output } from "../output.ts";

export interface WhitespaceRules {
  checks: ReadonlySet<string>;
  tabWidth: number;
}

const DEFAULT_CHECKS = ["blank-at-eol", "blank-at-eof", "space-before-tab"];

/** From a list as in `core.whitespace`. The attribute may also be set or unset, with no list. */
export function whitespaceRules(setting: string | boolean = ""): WhitespaceRules {
  const checks = new Set(setting === false ? [] : DEFAULT_CHECKS);
  if (setting === true) checks.add("indent-with-non-tab");
  let tabWidth = 8;
  for (const [, minus, name, value] of `${setting}`.matchAll(/(-?)([a-z][a-z-]*)(?:=(\d+))?/g)) {
    if (name === "tabwidth") tabWidth = Number(value) || tabWidth;
    for (const check of name === "trailing-space" ? ["blank-at-eol", "blank-at-eof"] : [name]) {
      if (minus) checks.delete(check);
      else checks.add(check);
    }
  }
  return { checks, tabWidth };
}

/** `line`, which has no newline, in the colour of `slot` with its errors marked. */
export function paintWithErrors(
  out: Output,
  slot: Slot,
  line: string,
  { checks, tabWidth }: WhitespaceRules,
): string {
  const error = (text: string) => text && out.paintAndReset("diff.whitespace", text);
  const length = line.length - (checks.has("cr-at-eol") && line.endsWith("\r") ? 1 : 0);
  let end = length;
  while (checks.has("blank-at-eol") && end > 0 && " \t\r".includes(line[end - 1])) end--;
  const [indent] = /^[ \t]*/.exec(line.slice(0, end))!;
  const tabbed = indent.slice(0, indent.lastIndexOf("\t") + 1);
  const isSpaced = checks.has("indent-with-non-tab") && indent.length - tabbed.length >= tabWidth;
  const text = line.slice((isSpaced ? indent : tabbed).length, end);
  const markTab = (spaces: string) =>
    spaces && checks.has("space-before-tab")
      ? `${error(spaces)}\t`
      : spaces + (checks.has("tab-in-indent") ? error("\t") : "\t");
  return tabbed.split("\t").slice(0, -1).map(markTab).join("") +
    (isSpaced ? error(indent.slice(tabbed.length)) : "") +
    (text && out.paintAndReset(slot, text)) + error(line.slice(end, length)) + line.slice(length);
}
