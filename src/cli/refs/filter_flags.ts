/**
 * What `branch` and `tag` share. This file has the flags that filter and sort their lists, and
 * delete_text.ts reports what `--delete` did.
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
    help: "Order by a key, such as -version:refname",
  },
} as const satisfies Flags;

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
  };
}
