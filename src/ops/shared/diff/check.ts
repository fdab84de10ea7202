/** `diff --check`: the whitespace errors and conflict markers that a change brings in. */
import {
  BLANK_AT_EOF,
  isBlank,
  whitespaceErrors,
  whitespaceRules,
} from "../../../format/patch/whitespace.ts";
import type { Region } from "../../../history/diff/lines/comparison.ts";
import type { Lines } from "../../../history/diff/lines/lines.ts";
import type { Config } from "../../../store/config/config.ts";
import type { PathAttributes } from "../../../worktree/rules/attributes.ts";
import type { LineProblem } from "./types.ts";

export function findProblems(
  { a, b, edits }: { a: Lines; b: Lines; edits: readonly Region[] },
  attributes: PathAttributes,
  config: Config,
): LineProblem[] {
  const rules = whitespaceRules(attributes.get("whitespace") ?? config.string("core.whitespace"));
  const markerSize = Number.parseInt(`${attributes.get("conflict-marker-size")}`) || 7;
  const problems: LineProblem[] = [];
  for (const { bStart, bEnd } of edits) {
    b.texts(bStart, bEnd).forEach((text, i) => {
      const line = bStart + i + 1;
      if (/^(<+|=+|>+|\|+)(?=\s|$)/.exec(text)?.[0].length === markerSize) {
        problems.push({ line, problem: "leftover conflict marker" });
      }
      const problem = whitespaceErrors(text, rules);
      if (problem) problems.push({ line, problem, text });
    });
  }
  const blanks = blankLinesAtEnd(b);
  if (rules.checks.has("blank-at-eof") && blanks > blankLinesAtEnd(a)) {
    problems.push({ line: b.count - blanks + 1, problem: BLANK_AT_EOF });
  }
  return problems;
}

function blankLinesAtEnd(file: Lines): number {
  let end = file.count;
  while (end > 0 && isBlank(file.texts(end - 1, end)[0])) end--;
  return file.count - end;
}
