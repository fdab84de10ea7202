import type { Oid } from "../format/hash.ts";
import { resolveRange } from "../history/revision/range.ts";
import { expandRefShorthand, matchingRefs } from "../history/revision/ref_lookup.ts";
import type { Repository } from "../store/repository.ts";

/** Options of {@linkcode revParse}. */
export interface RevParseOptions {
  /** A revision such as `main~2` or `v1:README.md`, or a range such as `main..topic`. */
  revision: string;
}

/** An object that a revision or a range names. */
export interface ParsedRevision {
  /** The object's id. */
  oid: Oid;
  /** Whether a range leaves this commit and its ancestors out. */
  excluded: boolean;
  /** The full name of the ref that was named, if exactly one was. `HEAD` gives its branch. */
  ref?: string;
}

/** Finds what a revision names: one object, or several for a range. */
export async function revParse(
  repo: Repository,
  options: RevParseOptions,
): Promise<ParsedRevision[]> {
  const tips = await resolveRange(repo, options.revision, { anyType: true });
  const parsed: ParsedRevision[] = [];
  for (const { oid, name, excluded = false } of tips) {
    const [ref, ambiguousWith] = matchingRefs(repo, await expandRefShorthand(repo, name));
    parsed.push(
      ref && !ambiguousWith ? { oid, excluded, ref: ref.target ?? ref.name } : { oid, excluded },
    );
  }
  return parsed;
}
