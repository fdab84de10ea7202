/** `alias.<name>[.command]`: other words for a command line, or after `!` a shell command. */
import { GitsnapError } from "../base/error.ts";
import { encodeParameters } from "../store/config/environment.ts";
import { runProgram, shellCommand } from "../system/program.ts";
import { lendTerminal } from "./foreground.ts";
import type { Session } from "./session.ts";

const WORD = /(?:[^\s'"\\]|\\.|'[^']*'|"(?:[^"\\]|\\.)*")+/gs;

/** Even plain words can name a program, with `-c`, so someone else's repository has no say. */
export function findAlias({ config }: Session, name: string): string | undefined {
  if (/[\n\0]/.test(name)) return undefined;
  const plain = /^[a-z][a-z\d-]*$/i.test(name) ? [`alias.${name}`] : [];
  return config.program(config.lastKey(`alias.${name}.command`, ...plain));
}

/** Splits at white space, but for what quotes and backslashes keep together. */
export function aliasWords(name: string, alias: string, used: readonly string[]): string[] {
  if (used.includes(name)) throw badAlias(name, "leads back to itself");
  const words = alias.match(WORD);
  if (!words) throw badAlias(name, "is empty");
  if (alias.replace(WORD, "").trim()) throw badAlias(name, "has an unfinished quote or escape");
  return words.map((word) =>
    word.replace(
      /\\(.)|'([^']*)'|"((?:[^"\\]|\\.)*)"/gs,
      (_, escaped, single, double) => escaped ?? single ?? double.replace(/\\(.)/gs, "$1"),
    )
  );
}

/** As in git, it runs at the top of the worktree, and `GIT_PREFIX` says where the user is. */
export async function runShellAlias(
  { context, repoIfAny: repo }: Session,
  command: string,
  args: readonly string[],
): Promise<number> {
  const running = runProgram(context, shellCommand(command, args), {
    cwd: repo?.prefix ? repo.worktree : undefined,
    env: {
      GIT_DIR: context.env.GIT_DIR && repo?.gitDir,
      GIT_WORK_TREE: context.env.GIT_WORK_TREE && repo?.worktree,
      GIT_PREFIX: repo?.prefix ? `${repo.prefix}/` : "",
      GIT_CONFIG_PARAMETERS: encodeParameters(context),
    },
    stdin: "inherit",
    stdout: "inherit",
    stderr: "inherit",
  });
  return (await lendTerminal(running)).exitCode;
}

function badAlias(name: string, problem: string): GitsnapError {
  return new GitsnapError("bad_config", `the alias '${name}' ${problem}`, {
    hint: `'gitsnap config get --show-origin alias.${name}' shows where it is set.`,
  });
}
