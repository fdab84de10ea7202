/** How the programs that a repository names are started: hooks, filters, diff and merge drivers. */
import { join } from "@std/path";
import { quoteForShell } from "../format/quote.ts";
import type { ProgramOptions } from "../system/program.ts";
import { encodeParameters } from "./config/environment.ts";
import type { Repository } from "./repository.ts";

/** The directory and variables with which a git that the program runs finds this repository. */
export function inRepository(
  { context, worktree, gitDir, prefix }: Repository,
  cwd: string = worktree ?? gitDir,
): Pick<ProgramOptions, "cwd" | "env"> {
  const isFoundFromCwd = gitDir === join(cwd, ".git") && !context.env.GIT_DIR;
  return {
    cwd,
    env: {
      GIT_DIR: isFoundFromCwd ? undefined : cwd === gitDir ? "." : gitDir,
      GIT_WORK_TREE: context.env.GIT_WORK_TREE && ".",
      GIT_PREFIX: prefix && `${prefix}/`,
      GIT_CONFIG_PARAMETERS: encodeParameters(context),
    },
  };
}

/**
 * Fills in a command's `%f` and the like. `quoted` values reach the shell as one word each;
 * `bare` ones must hold nothing that it would read.
 */
export function expandPlaceholders(
  command: string,
  quoted: Record<string, string>,
  bare: Record<string, string> = {},
): string {
  return command.replace(/%(.)/gs, (whole, letter: string) => {
    if (letter in quoted) return quoteForShell(quoted[letter]);
    return letter === "%" ? "%" : bare[letter] ?? whole;
  });
}
