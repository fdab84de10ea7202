/**
 * The text after a hunk's `@@ … @@`: the nearest line above that starts a function or the like.
 *
 * @module
 */
import { decodeText, encodeText } from "../../base/text.ts";
import type { Pattern } from "../../format/pattern/regex_machine.ts";

/** What a line gives as a heading, or `undefined` if it is not one. */
export type HeadingOf = (line: Uint8Array) => string | undefined;

/** The first rule that matches decides. The heading is its first group, or else the whole match. */
export interface HeadingRule {
  pattern: Pick<Pattern, "exec">;
  isException?: boolean;
}

const LONGEST_HEADING = 80;
/** Patterns see no more of a line than this, which bounds their cost. */
const LONGEST_LINE = 500;

/** Git's default heading: any line that starts with a letter, `_` or `$`. */
export function plainHeading(line: Uint8Array): string | undefined {
  return startsWithName(line)
    ? shortened(decodeText(line.subarray(0, LONGEST_HEADING)))
    : undefined;
}

export function startsWithName([first]: Uint8Array): boolean {
  const lower = first | 0x20;
  return (lower >= 0x61 && lower <= 0x7a) || first === 0x5f || first === 0x24;
}

export function headingByRules(rules: readonly HeadingRule[]): HeadingOf {
  return (line) => {
    const text = decodeText(line.subarray(0, LONGEST_LINE)).replace(/\r?\n$/, "");
    for (const { pattern, isException } of rules) {
      const match = pattern.exec(text);
      if (!match) continue;
      if (isException) return undefined;
      return shortened(decodeText(encodeText(match[1] ?? match[0]!).subarray(0, LONGEST_HEADING)));
    }
    return undefined;
  };
}

/** Trims a heading's end, and cuts it at the first byte that is not valid UTF-8. */
function shortened(heading: string): string {
  return heading.replace(/[ \t\r\n]+$/, "").replace(/[\udc80-\udcff].*/su, "");
}
