/** Tells revisions from paths on a command line. */
import { resolve } from "@std/path";
import { GitsnapError, hasCode } from "../../base/error.ts";
import { hasWildcard } from "../../format/pattern/glob.ts";
import type { Repository } from "../../store/repository.ts";
import { lstat, stat } from "../../system/files.ts";
import { resolveRange, splitRange } from "./range.ts";

/**
 * Parts a command's arguments into revisions or ranges, and paths. `dashDash` is how many came
 * before `--`. Without one, each must be clearly one or the other, and revisions come first.
 */
export async function splitArguments(
  repo: Repository,
  args: readonly string[],
  dashDash: number | undefined,
): Promise<{ revisions: string[]; paths: string[] }> {
  if (dashDash !== undefined) {
    return { revisions: args.slice(0, dashDash), paths: args.slice(dashDash) };
  }
  let count = 0;
  for (const text of args) {
    const failure = await whyNotRevision(repo, text);
    if (failure && looksLikePath(repo, text)) break;
    if (failure) {
      throw /^unknown revision/.test(failure.message) ? notRevisionOrPath(text, failure) : failure;
    }
    if (existsInWorktree(repo, text)) {
      throw new GitsnapError(
        "ambiguous_revision",
        `ambiguous argument '${text}': both revision and filename`,
        {
          hint: USE_DASHES,
          data: { revision: text },
        },
      );
    }
    count++;
  }
  return { revisions: args.slice(0, count), paths: requirePaths(repo, args.slice(count)) };
}

type Place = Pick<Repository, "worktree" | "prefix">;

/** Without `--` before them, paths must exist or be patterns, so that a typo is noticed. */
export function requirePaths(place: Place, paths: string[]): string[] {
  const missing = paths.find((path) => !looksLikePath(place, path));
  if (missing === undefined) return paths;
  throw new GitsnapError("path_not_matched", `${missing}: no such path in the working tree`, {
    hint: USE_DASHES,
    data: { path: missing },
  });
}

const USE_DASHES = "Use '--' to separate paths from revisions: <revision>... -- <path>...";

async function whyNotRevision(repo: Repository, text: string): Promise<GitsnapError | undefined> {
  try {
    // Each side of a range is resolved alone, so that no merge base is searched for.
    const range = splitRange(text);
    for (const side of range ? [range.from, range.to] : [text]) await resolveRange(repo, side);
  } catch (error) {
    if (hasCode(error, "bad_revision", "no_commits")) return error;
    throw error;
  }
}

function notRevisionOrPath(text: string, { hint }: GitsnapError): GitsnapError {
  const problem = "unknown revision or path not in the working tree";
  return new GitsnapError("bad_revision", `ambiguous argument '${text}': ${problem}`, {
    hint: `${hint}\n${USE_DASHES}`,
    data: { revision: text },
  });
}

function looksLikePath(place: Place, text: string): boolean {
  return hasWildcard(text) || text.startsWith(":(") || existsInWorktree(place, text);
}

function existsInWorktree({ worktree, prefix }: Place, text: string): boolean {
  if (worktree === undefined || text === "" || text.includes("\0")) return false;
  const [, magic, path] = /^(:[/!^])?(.*)$/s.exec(text)!;
  const full = resolve(worktree, magic === ":/" ? "" : prefix, path);
  return path.endsWith("/") ? stat(full)?.isDirectory === true : lstat(full) !== undefined;
}
