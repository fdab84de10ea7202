import { basename, dirname, SEPARATOR } from "@std/path";
import { GitsnapError } from "../../base/error.ts";
import { stat } from "../../system/files.ts";
import { realDirectory, realPath } from "../../system/paths.ts";
import { userId } from "../../system/process.ts";
import { isFromRepository, pathValue } from "./config.ts";
import { locateExactly } from "../discovery.ts";
import type { Repository } from "../repository.ts";

/**
 * Whether a program that the repository itself chose, in its config or hooks, may run; if not,
 * the user is told. Git refuses someone else's repository outright. gitsnap works in it, as CI
 * containers need, but runs nothing from it unless `safe.directory` allows.
 */
export function mayRunFromRepository(repo: Repository, what: string): boolean {
  if (isOwnedByUser(repo)) return true;
  const directory = placeOf(repo);
  if (isListedAsSafe(repo, directory)) return true;
  repo.context.notice(
    "warning",
    `not running ${what}: '${directory}' belongs to another user.\n` +
      "To trust it, add that path with: gitsnap config --global --add safe.directory <path>",
  );
  return false;
}

/** Obeys `safe.bareRepository=explicit`: a clone can hold a bare repository, config and all. */
export function refuseImplicitBareRepository(repo: Repository): void {
  const { context, gitDir } = repo;
  if (context.env.GIT_DIR || /[\\/]\.git([\\/]|$)/.test(gitDir)) return;
  if (!(realDirectory(context.cwd) + SEPARATOR).startsWith(gitDir + SEPARATOR)) return;
  const setting = repo.config.entriesOf("safe.bareRepository").findLast((it) =>
    !isFromRepository(it)
  );
  if (setting?.value !== "explicit") return;
  throw new GitsnapError("untrusted_repository", `cannot use the bare repository '${gitDir}'`, {
    hint: "safe.bareRepository is 'explicit', so name it with --git-dir or GIT_DIR.",
    data: { path: gitDir },
  });
}

function isOwnedByUser({ context, worktree, gitDir, commonDir }: Repository): boolean {
  const user = userId();
  // Windows shows no owners to Deno.
  if (user === null) return true;
  const owners = user === 0 ? [0, Number(context.env.SUDO_UID)] : [user];
  return [worktree ?? gitDir, gitDir, commonDir].every((path) =>
    owners.includes(stat(path)?.uid ?? user)
  );
}

/** With `core.worktree` a repository can claim any directory, so that one must lead back to it. */
function placeOf({ worktree, gitDir }: Repository): string {
  if (worktree !== undefined && locateExactly(worktree)?.gitDir === gitDir) return worktree;
  return basename(gitDir) === ".git" ? dirname(gitDir) : gitDir;
}

function isListedAsSafe({ config, context }: Repository, directory: string): boolean {
  let isSafe = false;
  for (const entry of config.entriesOf("safe.directory")) {
    if (isFromRepository(entry)) continue;
    const path = pathValue(entry.value ?? "", context);
    if (path === undefined) continue;
    if (path === "") isSafe = false;
    else if (path === "*" || path.endsWith("/*")) {
      isSafe ||= directory.startsWith(path.slice(0, -1));
    } else isSafe ||= realPath(path) === directory;
  }
  return isSafe;
}
