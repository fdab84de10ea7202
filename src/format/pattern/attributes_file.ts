/**
 * An attributes file gives properties to paths, one rule a line:
 *
 *     <pattern> set -unset !unspecified name=value
 *     [attr]<macro> <what setting the macro also does>
 *
 * Patterns are those of ignore files, without `!`, and may stand in C-style quotes.
 *
 * @module
 */
import { byteLength } from "../../base/text.ts";
import { compilePathPattern, type PathTest, ruleLines } from "./ignore_file.ts";
import { unquotePath } from "../quote.ts";

/** True when set, false when unset, `undefined` when unspecified. */
export type AttributeValue = boolean | string | undefined;

export type Assignment = readonly [name: string, value: AttributeValue];

export interface AttributesFile {
  rules: { test: PathTest; assignments: Assignment[] }[];
  macros: Map<string, Assignment[]>;
  /** Why lines were left out, as git leaves them out. */
  problems: string[];
}

export const MAX_ATTRIBUTE_LINE = 2047;
const NAME = /^[\w.][\w.-]*$/;

export function parseAttributesFile(text: string, ignoreCase = false): AttributesFile {
  const file: AttributesFile = { rules: [], macros: new Map(), problems: [] };
  ruleLines(text).forEach((line, position) => {
    const problem = addLine(file, line.replace(/^[ \t\r]+/, ""), ignoreCase);
    if (problem) file.problems.push(`line ${position + 1}: ${problem}`);
  });
  return file;
}

/** Returns what is wrong with the line, if anything. */
function addLine(file: AttributesFile, line: string, ignoreCase: boolean): string | undefined {
  if (line === "" || line.startsWith("#")) return;
  if (byteLength(line) > MAX_ATTRIBUTE_LINE) return "it is too long";
  const quoted = unquotePath(line);
  const words = (quoted?.rest ?? line).split(/[ \t\r]+/).filter(Boolean);
  const pattern = quoted?.path ?? words.shift()!;
  const assignments = words.map(parseAssignment);
  const misnamed = assignments.find(([name]) => !NAME.test(name));
  if (misnamed) return `'${misnamed[0]}' is not a valid attribute name`;
  if (pattern.startsWith("!")) return "a pattern cannot be negated; write '\\!' for a literal '!'";
  const macro = /^\[attr\](.+)/.exec(pattern)?.[1];
  if (macro) file.macros.set(macro, assignments);
  else file.rules.push({ test: compilePathPattern(pattern, ignoreCase), assignments });
}

function parseAssignment(word: string): Assignment {
  const [, sign, name, value] = /^([-!]?)([^=]*)(?:=(.*))?$/s.exec(word)!;
  return [name, sign === "-" ? false : sign === "!" ? undefined : value ?? true];
}
