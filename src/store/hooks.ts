/** Runs the programs in `.git/hooks`, or in `core.hooksPath`, as git does. */
import { join, resolve } from "@std/path";
import { GitsnapError } from "../base/error.ts";
import { encodeText } from "../base/text.ts";
import { IS_WINDOWS, stat } from "../system/files.ts";
import { relayProgram, shellCommand } from "../system/program.ts";
import { encodeParameters } from "./config_environment.ts";
import type { Repository } from "./repository.ts";
import { mayRunFromRepository } from "./trust.ts";

export interface HookOptions {
  args?: readonly string[];
  /** What the hook reads on standard input. */
  input?: string;
  /** Changes to the environment; `undefined` removes a variable. */
  env?: Record<string, string | undefined>;
  /** For the hooks of a repository that is pushed to: they run in its git directory. */
  isReceiving?: boolean;
}

/** The hook's file, if there is one that may run. Without one, this needs no further permission. */
export function findHook(repo: Repository, name: string): string | undefined {
  const chosen = repo.config.path("core.hooksPath");
  if (chosen === "") return undefined;
  const directory = chosen ?? join(repo.commonDir, "hooks");
  const path = resolve(repo.worktree ?? repo.gitDir, directory, name);
  const info = stat(path);
  if (!info?.isFile) return undefined;
  if (IS_WINDOWS || (info.mode ?? 0) & 0o111) {
    return mayRunFromRepository(repo, `the ${name} hook`) ? path : undefined;
  }
  if (repo.config.boolean("advice.ignoredHook") !== false) {
    repo.context.notice("warning", `the hook '${path}' was ignored because it is not executable`);
  }
  return undefined;
}

/** Runs the hook, if there is one, and returns its exit code. What it prints becomes notices. */
export async function runHook(
  repo: Repository,
  name: string,
  options: HookOptions = {},
): Promise<number> {
  const path = findHook(repo, name);
  return path ? await runHookFile(repo, path, options) : 0;
}

/** As `runHook`, for a hook that has a veto: fails with `hook_failed`. Returns whether one ran. */
export async function requireHookApproval(
  repo: Repository,
  name: string,
  options: HookOptions | (() => Promise<HookOptions>) = {},
): Promise<boolean> {
  const path = findHook(repo, name);
  if (!path) return false;
  const given = typeof options === "function" ? await options() : options;
  const exitCode = await runHookFile(repo, path, given);
  if (exitCode === 0) return true;
  const canSkip = name !== "prepare-commit-msg" && name !== "reference-transaction";
  throw new GitsnapError("hook_failed", `the ${name} hook declined, with exit code ${exitCode}`, {
    hint: `Fix what it reports${canSkip ? ", or skip it with --no-verify" : ""}.`,
    data: { hook: name, exitCode },
  });
}

function runHookFile(repo: Repository, path: string, options: HookOptions): Promise<number> {
  const { context, worktree, gitDir, prefix } = repo;
  const cwd = options.isReceiving ? gitDir : worktree ?? gitDir;
  const isFoundFromCwd = gitDir === join(cwd, ".git") && !context.env.GIT_DIR;
  // The shell keeps the two streams in order, and runs a script that has no `#!` line.
  const command = shellCommand("exec 2>&1", [path, ...options.args ?? []]);
  return relayProgram(context, command, {
    cwd,
    input: options.input === undefined ? undefined : encodeText(options.input),
    env: {
      GIT_DIR: isFoundFromCwd ? undefined : cwd === gitDir ? "." : gitDir,
      GIT_WORK_TREE: context.env.GIT_WORK_TREE && ".",
      GIT_PREFIX: prefix && `${prefix}/`,
      GIT_CONFIG_PARAMETERS: encodeParameters(context),
      ...options.env,
    },
  });
}
