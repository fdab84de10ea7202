import type { RegexOptions } from "../../format/pattern/posix_regex.ts";
import type { Flags, FlagValues } from "../flags.ts";

/** How the patterns of `grep` and of `log --grep` are written. */
export const PATTERN_SYNTAX_FLAGS = {
  "basic-regexp": {
    group: "syntax",
    help: "Patterns are POSIX basic regular expressions (the default)",
  },
  "extended-regexp": {
    short: "E",
    group: "syntax",
    help: "Patterns are POSIX extended regular expressions",
  },
  "fixed-strings": { short: "F", group: "syntax", help: "Patterns are plain text" },
  "perl-regexp": { short: "P", group: "syntax", help: "Patterns are Perl's regular expressions" },
} as const satisfies Flags;

export function readPatternSyntax(
  flags: FlagValues<typeof PATTERN_SYNTAX_FLAGS>,
): RegexOptions["syntax"] | undefined {
  if (flags["fixed-strings"]) return "fixed";
  return (["basic", "extended", "perl"] as const).find((syntax) => flags[`${syntax}-regexp`]);
}
