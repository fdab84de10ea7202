/** Whitespace errors, as `core.whitespace` or the `whitespace` attribute defines them. */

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
    if (name === "tabwidth") tabWidth = +value >= 1 && +value < 64 ? +value : tabWidth;
    for (const check of name === "trailing-space" ? ["blank-at-eol", "blank-at-eof"] : [name]) {
      if (minus) checks.delete(check);
      else checks.add(check);
    }
  }
  return { checks, tabWidth };
}

/** A line without its newline, cut where the rules look. The parts join to the whole line. */
interface LineParts {
  /** The indent up to its last tab. */
  tabbed: string;
  /** The rest of the indent, if it is wide enough to be an `indent-with-non-tab` error. */
  spaced: string;
  text: string;
  /** What is a `blank-at-eol` error. */
  trailing: string;
  /** The carriage return that `cr-at-eol` allows. */
  cr: string;
}

export function cutLine(line: string, { checks, tabWidth }: WhitespaceRules): LineParts {
  const length = line.length - (checks.has("cr-at-eol") && line.endsWith("\r") ? 1 : 0);
  let end = length;
  while (checks.has("blank-at-eol") && end > 0 && " \t\r".includes(line[end - 1])) end--;
  const [indent] = /^[ \t]*/.exec(line.slice(0, end))!;
  const tabbed = indent.slice(0, indent.lastIndexOf("\t") + 1);
  const isSpaced = checks.has("indent-with-non-tab") && indent.length - tabbed.length >= tabWidth;
  const spaced = isSpaced ? indent.slice(tabbed.length) : "";
  const text = line.slice(tabbed.length + spaced.length, end);
  return { tabbed, spaced, text, trailing: line.slice(end, length), cr: line.slice(length) };
}

export const BLANK_AT_EOF = "new blank line at EOF";

/** What is wrong with a line, in git's words; `""` if nothing is. */
export function whitespaceErrors(line: string, rules: WhitespaceRules): string {
  const { tabbed, spaced, trailing } = cutLine(line.replace(/\n$/, ""), rules);
  const checksSpaces = rules.checks.has("space-before-tab");
  return [
    trailing && "trailing whitespace",
    checksSpaces && tabbed.includes(" ") && "space before tab in indent",
    spaced && "indent with spaces",
    rules.checks.has("tab-in-indent") && (checksSpaces ? /(^|\t)\t/ : /\t/).test(tabbed) &&
    "tab in indent",
  ].filter(Boolean).join(", ");
}

export function fixWhitespace(line: string, rules: WhitespaceRules): string {
  const { checks, tabWidth } = rules;
  const newline = line.endsWith("\n") ? "\n" : "";
  const { tabbed, spaced, text, cr } = cutLine(line.slice(0, line.length - newline.length), rules);
  const tabStop = new RegExp(` {${tabWidth}}`, "g");
  let indent = tabbed + spaced;
  if (spaced || (checks.has("space-before-tab") && tabbed.includes(" "))) {
    indent = tabbed.replace(tabStop, "\t").replaceAll(" ", "") + spaced.replace(tabStop, "\t");
  } else if (checks.has("tab-in-indent")) {
    const expand = (run: string) => " ".repeat(Math.ceil(run.length / tabWidth) * tabWidth);
    indent = tabbed.replace(/ *\t/g, expand);
  }
  return indent + text + cr + newline;
}

export function isBlank(line: string): boolean {
  return !/[^ \t\r\n]/.test(line);
}
