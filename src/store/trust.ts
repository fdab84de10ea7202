import { stat, unlessAbsent } from "../system/files.ts";
import { expandHome, isFromRepository } from "./config.ts";
import type { Repository } from "./repository.ts";

/**
 * Whether a program that the repository itself chose, in its config or hooks, may run; if not,
 * the user is told. Git refuses someone else's repository outright. gitsnap works in it, as CI
 * containers need, but runs nothing from it unless `safe.directory` allows.
 */
export function mayRunFromRepository(repo: Repository, what: string): boolean {
  if (isOwnedByUser(repo) || isListedAsSafe(repo)) return true;
  const directory = repo.worktree ?? repo.gitDir;
  repo.context.notice(
    "warning",
    `not running ${what}: '${directory}' belongs to another user.\n` +
      "To trust it, add that path with: gitsnap config --global --add safe.directory <path>",
  );
  return false;
}

function isOwnedByUser({ context, worktree, gitDir, commonDir }: Repository): boolean {
  const user = Deno.uid();
  // Windows shows no owners to Deno.
  if (user === null) return true;
  const owners = user === 0 ? [0, Number(context.env.SUDO_UID)] : [user];
  return [worktree ?? gitDir, gitDir, commonDir].every((path) =>
    owners.includes(stat(path)?.uid ?? user)
  );
}

function isListedAsSafe({ config, context, worktree, gitDir }: Repository): boolean {
  const directory = worktree ?? gitDir;
  let isSafe = false;
  for (const entry of config.entriesOf("safe.directory")) {
    if (isFromRepository(entry)) continue;
    const path = expandHome(entry.value ?? "", context);
    if (path === "") isSafe = false;
    else if (path === "*" || path.endsWith("/*")) {
      isSafe ||= directory.startsWith(path.slice(0, -1));
    } else isSafe ||= unlessAbsent(() => Deno.realPathSync(path)) === directory;
  }
  return isSafe;
}
