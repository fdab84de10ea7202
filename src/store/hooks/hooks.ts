/**
 * Runs an event's hooks: first those that config defines, which `config.ts` lists, then the file in
 * the hooks directory. `requireHookApproval` is for hooks that can stop an operation, and `runHook`
 * for the rest.
 *
 * @module
 */
import { join, resolve } from "@std/path";
import { GitsnapError, hasCode, toGitsnapError } from "../../base/error.ts";
import { encodeText } from "../../base/text.ts";
import { quoteForShell } from "../../format/quote.ts";
import { stat } from "../../system/files.ts";
import { withSlashes } from "../../system/paths.ts";
import { IS_WINDOWS } from "../../system/platform.ts";
import { relayProgram, shellCommand } from "../../system/program.ts";
import { mayRunFromRepository } from "../config/safe_directory.ts";
import { inRepository } from "../programs.ts";
import { wantsAdvice } from "../config/advice.ts";
import type { Repository } from "../repository.ts";
import { commandWithoutLfs } from "../lfs/hooks.ts";
import { configuredHooks, type Hook } from "./config.ts";

export interface HookOptions {
  args?: readonly string[];
  /** What the hook reads on standard input. */
  input?: string;
  /** Changes to the environment; `undefined` removes a variable. */
  env?: Record<string, string | undefined>;
  /** For the hooks of a repository that is pushed to: they run in its git directory. */
  isReceiving?: boolean;
}

/** The event's file in `.git/hooks` or `core.hooksPath`, if there is one that may run. */
function findHookFile(repo: Repository, event: string): string | undefined {
  const hooksPath = repo.config.path("core.hooksPath");
  if (hooksPath === "") return undefined;
  const directory = hooksPath ?? join(repo.commonDir, "hooks");
  const path = resolve(repo.worktree ?? repo.gitDir, directory, event);
  const info = stat(path);
  if (!info?.isFile) return undefined;
  if (IS_WINDOWS || (info.mode ?? 0) & 0o111) {
    return mayRunFromRepository(repo, `the ${event} hook`) ? path : undefined;
  }
  if (wantsAdvice(repo, "advice.ignoredHook")) {
    repo.context.notice("warning", `the hook '${path}' was ignored because it is not executable`);
  }
  return undefined;
}

function findHooks(repo: Repository, event: string): Hook[] {
  const path = findHookFile(repo, event);
  const command = path &&
    (commandWithoutLfs(repo, event, path) ?? `exec ${quoteForShell(withSlashes(path))}`);
  return [...configuredHooks(repo.config, event), ...command ? [{ command }] : []];
}

/** Whether the event has a hook that may run. Asking needs no permission to run programs. */
export function hasHook(repo: Repository, event: string): boolean {
  return findHooks(repo, event).length > 0;
}

/** Runs the event's hooks, and returns their exit code. What they print becomes notices. */
export async function runHook(
  repo: Repository,
  event: string,
  options: HookOptions = {},
): Promise<number> {
  try {
    return (await runAll(repo, findHooks(repo, event), options)).exitCode;
  } catch (thrown) {
    const error = toGitsnapError(thrown);
    // The operation may be complete by now, so a faulty hook counts as one that failed, and undoes nothing.
    if (!hasCode(error, "bad_config", "program_failed", "missing_permission")) throw thrown;
    repo.context.notice("warning", `the ${event} hook failed: ${error.message}\n${error.hint}`);
    return 1;
  }
}

/** As `runHook`, for hooks that have a veto: fails with `hook_failed`. Returns whether one ran. */
export async function requireHookApproval(
  repo: Repository,
  event: string,
  options: HookOptions | (() => Promise<HookOptions>) = {},
): Promise<boolean> {
  const hooks = findHooks(repo, event);
  if (hooks.length === 0) return false;
  const given = typeof options === "function" ? await options() : options;
  const { exitCode, failed } = await runAll(repo, hooks, given);
  if (!failed) return true;
  const what = `the ${event} hook${failed.name === undefined ? "" : ` '${failed.name}'`}`;
  const canSkip = event !== "prepare-commit-msg" && event !== "reference-transaction";
  throw new GitsnapError("hook_failed", `${what} declined, with exit code ${exitCode}`, {
    hint: `Fix what it reports${canSkip ? ", or skip it with --no-verify" : ""}.`,
    data: { hook: event, exitCode },
  });
}

/** As in git, a failure does not stop the hooks after it, and the exit codes are ORed together. */
async function runAll(
  repo: Repository,
  hooks: readonly Hook[],
  options: HookOptions,
): Promise<{ exitCode: number; failed?: Hook }> {
  let exitCode = 0;
  let failed: Hook | undefined;
  for (const hook of hooks) {
    exitCode |= await runOne(repo, hook, options);
    if (exitCode !== 0) failed ??= hook;
  }
  return { exitCode, failed };
}

function runOne(repo: Repository, hook: Hook, options: HookOptions): Promise<number> {
  const { cwd, env } = inRepository(repo, options.isReceiving ? repo.gitDir : undefined);
  // The shell keeps the two streams in order, and runs a script that has no `#!` line.
  const command = shellCommand(`exec 2>&1\n${hook.command}`, options.args);
  return relayProgram(repo.context, command, {
    cwd,
    input: options.input === undefined ? undefined : encodeText(options.input),
    env: { ...env, ...options.env },
  });
}
