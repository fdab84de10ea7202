/**
 * What `branch`, `tag` and `for-each-ref` share. This file has the flags that filter and sort their
 * lists, format.ts prints them by `--format`, and delete_text.ts reports what `--delete` did.
 *
 * @module
 */
import type { RefFilter } from "../../ops/shared/refs/filter.ts";
import type { Flags, FlagValues } from "../flags.ts";

const commit = { value: "commit", repeat: true, lastImplies: "HEAD" } as const;

export const REF_FILTER_FLAGS = {
  list: { short: "l", help: "List those that match the patterns" },
  contains: { ...commit, help: "List those whose history holds the commit" },
  "no-contains": { ...commit, help: "List those whose history lacks the commit" },
  merged: { ...commit, help: "List those that the commit's history holds" },
  "no-merged": { ...commit, help: "List those that the commit's history lacks" },
  "points-at": { ...commit, value: "object", help: "List those that point at the object" },
  sort: {
    value: "key",
    repeat: true,
    negated: "refname",
    help: "Order by a field, such as -version:refname",
  },
  "ignore-case": { short: "i", help: "Match and sort without regard to letter case" },
  format: { value: "format", help: "Print each with the fields of for-each-ref, as in %(refname)" },
  "omit-empty": { help: "Print no line where the format gives no text" },
} as const satisfies Flags;

export const REF_COLOR_FLAG = {
  value: "when",
  implied: "always",
  choices: ["always", "never", "auto"],
  negated: "never",
  help: "Colour the list",
} as const;

type FilterFlags = FlagValues<typeof REF_FILTER_FLAGS>;

export function asksForList(flags: FilterFlags): boolean {
  const { list, contains, merged } = flags;
  return Boolean(
    list || contains || merged || flags["no-contains"] || flags["no-merged"] || flags["points-at"],
  );
}

export function refFilterOf(flags: FilterFlags, patterns: string[]): RefFilter {
  return {
    patterns,
    pointsAt: flags["points-at"],
    contains: flags.contains,
    noContains: flags["no-contains"],
    merged: flags.merged,
    noMerged: flags["no-merged"],
    sort: flags.sort,
    ignoreCase: flags["ignore-case"],
  };
}
