/** What a ref's name alone tells: which worktrees see the ref, and whether it can be read. */
import { GitsnapError } from "../../base/error.ts";
import { ancestorPaths } from "../../base/repo_path.ts";
import { encodeText } from "../../base/text.ts";

export const PER_WORKTREE_PREFIXES = ["refs/bisect/", "refs/worktree/", "refs/rewritten/"] as const;

/** Linked worktrees share most refs, but each has its own HEAD and a few more. */
export function isSharedRef(name: string): boolean {
  return name.startsWith("refs/") && !PER_WORKTREE_PREFIXES.some((start) => name.startsWith(start));
}

/** These two can hold several ids, and so are files in every ref storage format. */
export function isAlwaysFile(name: string): boolean {
  return name === "FETCH_HEAD" || name === "MERGE_HEAD";
}

/** The name under which a ref is reported as broken: bytes that are not UTF-8 become U+FFFD. */
export function listedName(name: string): string {
  return name.isWellFormed() ? name : new TextDecoder().decode(encodeText(name));
}

/** Whether `Refs.list` has reported this ref, or its directory, as broken. */
export function isAmongBroken(name: string, broken: ReadonlySet<string>): boolean {
  return [...ancestorPaths(`${listedName(name)}/`)].some((path) => broken.has(path));
}

/** Why `Refs.list` has reported the ref, as the end of a sentence about it. */
export function whyBroken(name: string): string {
  return name.includes("\ufffd")
    ? "has a name that is not valid UTF-8, and can be read only after 'git pack-refs --all'"
    : "is broken";
}

export function nameConflict(name: string, other: string): GitsnapError {
  return new GitsnapError("ref_name_conflict", `cannot create '${name}': '${other}' exists`, {
    hint:
      "One ref's name cannot be a directory of another's. Pick another name, or delete that ref.",
    data: { ref: name, other },
  });
}
