/**
 * An ignore file holds one pattern a line. `#` starts a comment and `!` takes a match back. A
 * pattern with no `/` matches a name at any depth; any other matches a path from the file's own
 * directory. A final `/` matches only directories. The last line that matches decides.
 *
 * Sparse-checkout files have the same format, and attribute files use the same patterns.
 *
 * @module
 */
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import { baseName } from "../../base/repo_path.ts";
import { compileGlob, hasWildcard } from "./glob.ts";

/** `path` counts from the directory of the file that holds the pattern, and `name` is its end. */
export type PathTest = (path: string, name: string, isDirectory: boolean) => boolean;

export interface IgnorePattern {
  /** As written, with its `!`. */
  text: string;
  line: number;
  isNegated: boolean;
  test: PathTest;
}

export function compilePathPattern(pattern: string, ignoreCase: boolean): PathTest {
  const needsDirectory = pattern.endsWith("/");
  if (needsDirectory) pattern = pattern.slice(0, -1);
  const isAnchored = pattern.includes("/");
  const matches = compileGlob(pattern.replace(/^\//, ""), { pathname: true, ignoreCase });
  return (path, name, isDirectory) =>
    (isDirectory || !needsDirectory) && matches(isAnchored ? path : name);
}

/** The lines of an ignore or attribute file. Each is tried on every path, so they are limited. */
export function ruleLines(text: string): string[] {
  const lines = text.split("\n", LIMITS.ruleLines + 2);
  if (lines.at(-1) === "") lines.pop();
  enforceLimit(
    "the number of lines in an ignore or attribute file",
    lines.length,
    LIMITS.ruleLines,
  );
  const wild = lines.reduce((sum, line) => hasWildcard(line) ? sum + line.length : sum, 0);
  enforceLimit(
    "the size of an ignore or attribute file's wildcard rules",
    wild,
    LIMITS.wildcardRules,
  );
  return lines;
}

export function parseIgnoreFile(text: string, ignoreCase = false): IgnorePattern[] {
  return ruleLines(text).flatMap((written, position) => {
    const line = trimLine(written);
    if (line === "" || line.startsWith("#")) return [];
    const isNegated = line.startsWith("!");
    const test = compilePathPattern(isNegated ? line.slice(1) : line, ignoreCase);
    return [{ text: line, line: position + 1, isNegated, test }];
  });
}

export function lastMatch(
  patterns: readonly IgnorePattern[],
  path: string,
  isDirectory: boolean,
): IgnorePattern | undefined {
  const name = baseName(path);
  for (let i = patterns.length - 1; i >= 0; i--) {
    if (patterns[i].test(path, name, isDirectory)) return patterns[i];
  }
}

/** Drops a carriage return, and trailing spaces that no backslash protects. */
function trimLine(line: string): string {
  const length = line.endsWith("\r") ? line.length - 1 : line.length;
  let end = 0;
  for (let at = 0; at < length; at++) {
    if (line[at] === "\\") end = Math.min(++at + 1, length);
    else if (line[at] !== " ") end = at + 1;
  }
  return line.slice(0, end);
}
