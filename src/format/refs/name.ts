/**
 * The rules for ref names, and what a short name may stand for. `refspec.ts` maps names between
 * repositories; `packed_refs.ts` and `reflog.ts` are the files in which refs and their logs are
 * kept.
 *
 * @module
 */
import { GitsnapError } from "../../base/error.ts";

export const BRANCHES = "refs/heads/";
export const TAGS = "refs/tags/";
export const REMOTES = "refs/remotes/";
export const STASH_REF = "refs/stash";

const FORBIDDEN = /[^!-~\u0080-\uffff]|[~^:?*[\\]|\.\.|@\{|(^|\/)(\.|\/|$)|\.lock(\/|$)|\.$|^@$/;

/** Whether `name` follows git's rules for the name of a ref, or for a part of one. */
export function isWellFormedRefName(name: string): boolean {
  return !FORBIDDEN.test(name);
}

/** Whether `name` is a whole ref name: `refs/…`, or a capitalised one such as `HEAD`. */
export function isFullRefName(name: string): boolean {
  return name.startsWith("refs/") ? isWellFormedRefName(name) : /^[A-Z][A-Z_-]*$/.test(name);
}

/** Every name passes through here before it becomes a path. */
export function checkRefName(name: string): string {
  if (isFullRefName(name)) return name;
  throw invalidName(name, "ref");
}

/** The full name for a new branch. */
export function branchRef(name: string): string {
  if (name !== "HEAD" && !name.startsWith("-") && isWellFormedRefName(BRANCHES + name)) {
    return BRANCHES + name;
  }
  throw invalidName(name, "branch");
}

/** The full name for a new tag. */
export function tagRef(name: string): string {
  if (!name.startsWith("-") && isWellFormedRefName(TAGS + name)) return TAGS + name;
  throw invalidName(name, "tag");
}

/** For a name that may be given in full, as the variables of a CI job hold them. */
export function withoutPrefix(prefix: typeof BRANCHES | typeof TAGS, name: string): string {
  return name.startsWith(prefix) ? name.slice(prefix.length) : name;
}

/** What a short name may stand for, in the order that git tries them. */
export function refCandidates(name: string): string[] {
  return [
    name,
    `refs/${name}`,
    TAGS + name,
    BRANCHES + name,
    REMOTES + name,
    `${REMOTES}${name}/HEAD`,
  ]
    .filter(isFullRefName);
}

/** A name without its usual prefix, for people. It may be ambiguous. */
export function displayRefName(name: string): string {
  return name.replace(/^refs\/(heads|tags|remotes)\//, "");
}

function invalidName(name: string, kind: string): GitsnapError {
  return new GitsnapError("invalid_ref_name", `'${name}' is not a valid ${kind} name`, {
    hint:
      "Avoid spaces, '..', '@{' and ~ ^ : ? * [ \\, a leading '-' or '.', and an ending of '.', '/' or '.lock'.",
    data: { name },
  });
}
