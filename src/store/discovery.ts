/** Finds the repository that a directory belongs to, as git does. */
import { dirname, join, resolve } from "@std/path";
import { GitsnapError } from "../base/error.ts";
import { parseBoolean } from "../format/config/parse.ts";
import type { Context } from "../system/context.ts";
import { readText, stat } from "../system/files.ts";
import { PATH_LIST_SEPARATOR, realDirectory, realPath } from "../system/paths.ts";
import { realPathOrThrow } from "../system/syscalls.ts";
import { hasValidHeadFile } from "./refs/refs.ts";

export interface Location {
  gitDir: string;
  /** The git directory that all worktrees share. In the main worktree, the same as `gitDir`. */
  commonDir: string;
  /** The worktree, unless config or the environment says otherwise. */
  impliedWorktree: string | undefined;
}

const MAX_GITFILE_SIZE = 16 * 1024;

/** Finds the repository that `GIT_DIR` names, or else the nearest at or above the current directory. */
export function discover(context: Context): Location {
  const { env } = context;
  const start = realDirectory(context.cwd);
  if (env.GIT_DIR) {
    const found = atGitPath(resolve(start, env.GIT_DIR), start);
    if (!found) {
      throw notARepository(`not a git repository: '${env.GIT_DIR}'`, "Correct or unset GIT_DIR.");
    }
    const commonDir = env.GIT_COMMON_DIR ? resolve(start, env.GIT_COMMON_DIR) : found.commonDir;
    return { ...found, commonDir };
  }
  for (const directory of searchPath(start, context)) {
    const found = locateExactly(directory);
    if (found) return found;
  }
  throw notARepository(
    `not a git repository (nor is any parent directory): ${start}`,
    "Run 'gitsnap init' to make one here, or name another with -C <directory>.",
  );
}

/** The repository whose worktree or git directory is `directory` itself. */
export function locateExactly(directory: string): Location | undefined {
  return atGitPath(join(directory, ".git"), directory) ?? atGitDir(directory, undefined);
}

/** The repository at `path`, which is a git directory or a gitfile that names one. */
export function atGitPath(path: string, worktree: string | undefined): Location | undefined {
  const info = stat(path);
  if (!info?.isFile) return info && atGitDir(path, worktree);
  const target = /^gitdir: (.+?)[\r\n]*$/s.exec(
    info.size < MAX_GITFILE_SIZE ? readText(path) ?? "" : "",
  )
    ?.[1];
  const found = target && atGitDir(resolve(dirname(path), target), worktree);
  if (found) return found;
  throw notARepository(
    `'${path}' does not lead to a git repository`,
    "It should hold 'gitdir: <path>'. If the repository has moved, correct that path.",
  );
}

function atGitDir(path: string, impliedWorktree: string | undefined): Location | undefined {
  if (!hasValidHeadFile(path)) return undefined;
  const gitDir = realPathOrThrow(path);
  const commonDir = resolve(gitDir, readText(join(gitDir, "commondir"))?.trim() ?? ".");
  const isComplete = ["objects", "refs"].every((name) => stat(join(commonDir, name))?.isDirectory);
  return isComplete ? { gitDir, commonDir, impliedWorktree } : undefined;
}

function* searchPath(start: string, { env }: Context): Generator<string> {
  // Resolving the ceilings needs permission to read them, which most runs can do without.
  yield start;
  const ceilings = (env.GIT_CEILING_DIRECTORIES ?? "").split(PATH_LIST_SEPARATOR)
    .filter(Boolean).map(realPath);
  const crossesFilesystems = parseBoolean(env.GIT_DISCOVERY_ACROSS_FILESYSTEM ?? "");
  for (let directory = start;; directory = dirname(directory)) {
    const parent = dirname(directory);
    if (parent === directory || ceilings.includes(parent)) return;
    if (!crossesFilesystems && stat(parent)?.dev !== stat(directory)?.dev) return;
    yield parent;
  }
}

function notARepository(message: string, hint: string): GitsnapError {
  return new GitsnapError("not_a_repository", message, { hint });
}
