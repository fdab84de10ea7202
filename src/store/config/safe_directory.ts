/** `safe.directory` and `safe.bareRepository`: how far a repository is trusted. */
import { basename, dirname, SEPARATOR } from "@std/path";
import { GitsnapError } from "../../base/error.ts";
import { stat } from "../../system/files.ts";
import { realDirectory, realPath } from "../../system/paths.ts";
import { userId } from "../../system/process.ts";
import { isFromRepository, pathValue, type Settings } from "./config.ts";
import { locateExactly } from "../discovery.ts";

/** The parts of a `Repository` that decide whether it is trusted. */
interface RepositoryPaths extends Settings {
  gitDir: string;
  commonDir: string;
  worktree: string | undefined;
}

/**
 * Whether a program that the repository itself chose, in its config or hooks, may run; if not,
 * the user is told. Git refuses someone else's repository outright. gitsnap works in it, as CI
 * containers need, but runs nothing from it unless `safe.directory` allows.
 */
export function mayRunFromRepository(repo: RepositoryPaths, what: string): boolean {
  if (isOwnedByUser(repo)) return true;
  const directory = directoryToTrust(repo);
  if (isListedAsSafe(repo, directory)) return true;
  repo.context.notice(
    "warning",
    `not running ${what}: '${directory}' belongs to another user.\n` +
      "To trust it, add that path with: gitsnap config --global --add safe.directory <path>",
  );
  return false;
}

/** Obeys `safe.bareRepository=explicit`: a clone can hold a bare repository, config and all. */
export function refuseImplicitBareRepository(repo: RepositoryPaths): void {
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

function isOwnedByUser({ context, worktree, gitDir, commonDir }: RepositoryPaths): boolean {
  const user = userId();
  // Windows shows no owners to Deno.
  if (user === null) return true;
  const owners = user === 0 ? [0, Number(context.env.SUDO_UID)] : [user];
  return [worktree ?? gitDir, gitDir, commonDir].every((path) =>
    owners.includes(stat(path)?.uid ?? user)
  );
}

/** The path that `safe.directory` must list. `core.worktree` counts only if its `.git` leads here. */
function directoryToTrust({ worktree, gitDir }: RepositoryPaths): string {
  if (worktree !== undefined && locateExactly(worktree)?.gitDir === gitDir) return worktree;
  return basename(gitDir) === ".git" ? dirname(gitDir) : gitDir;
}

function isListedAsSafe({ config, context }: RepositoryPaths, directory: string): boolean {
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
