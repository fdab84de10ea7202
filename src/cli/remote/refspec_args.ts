import { TAGS } from "../../format/refs/name.ts";
import { usageError } from "../flags.ts";

/** The refspecs among a command's words. For `tag <name>`, `forTag` is given the tag's full name. */
export function readRefspecs(words: readonly string[], forTag: (ref: string) => string): string[] {
  const refspecs: string[] = [];
  for (let i = 0; i < words.length; i++) {
    if (words[i] !== "tag") refspecs.push(words[i]);
    else if (++i < words.length) refspecs.push(forTag(TAGS + words[i]));
    else throw usageError("'tag' must be followed by the name of a tag");
  }
  return refspecs;
}
