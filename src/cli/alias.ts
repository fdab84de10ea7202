/**
 * The user's own commands. `alias.<name>[.command]` gives other words for a command line, or after
 * `!` a shell command. A program `git-<name>` on the PATH is the command `<name>`.
 */
import { isAbsolute } from "@std/path";
import { GitsnapError } from "../base/error.ts";
import { encodeParameters } from "../store/config/environment.ts";
import { findProgram, searchPath } from "../system/git_installation.ts";
import { runProgram, shellCommand } from "../system/program.ts";
import { runInForeground } from "./foreground.ts";
import type { Session } from "./session.ts";
import { GIT_ONLY_COMMANDS } from "./unknown_names.ts";

const INHERITED_STREAMS = { stdin: "inherit", stdout: "inherit", stderr: "inherit" } as const;
const WORD = /(?:[^\s'"\\]|\\.|'[^']*'|"(?:[^"\\]|\\.)*")+/gs;

/**
 * Serves a name that is no command of gitsnap's. Returns the exit code of the program that it ran,
 * or else the words that take the name's place: an alias's, or the command that a typo meant.
 */
export async function runOrExpand(
  session: Session,
  { name, args, wantsHelp }: { name: string; args: readonly string[]; wantsHelp: boolean },
  aliasesUsed: readonly string[],
): Promise<number | string[]> {
  const alias = findAlias(session, name);
  if (alias === undefined) {
    const program = findExternalCommand(session, name);
    if (program) return await runExternal(session, program, wantsHelp ? ["--help"] : args);
    return [await (await import("./autocorrect.ts")).correctCommand(session, name)];
  }
  if (wantsHelp) {
    session.out.line(`'${name}' is aliased to '${alias}'`);
    return 0;
  }
  if (alias.startsWith("!")) return await runShellAlias(session, alias.slice(1), args);
  return aliasWords(name, alias, aliasesUsed);
}

/** Looks up an alias. Any alias can run a program, with `-c`, so untrusted config is ignored. */
function findAlias({ config }: Session, name: string): string | undefined {
  if (/[\n\0]/.test(name)) return undefined;
  const plain = /^[a-z][a-z\d-]*$/i.test(name) ? [`alias.${name}`] : [];
  return config.program(config.lastKey(`alias.${name}.command`, ...plain));
}

/** Splits an alias at white space, except where quotes and backslashes keep words together. */
function aliasWords(name: string, alias: string, used: readonly string[]): string[] {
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

/** Runs a `!` alias. As in git, it starts at the top of the worktree, with `GIT_PREFIX` set. */
async function runShellAlias(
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
    ...INHERITED_STREAMS,
  });
  return (await runInForeground(running)).exitCode;
}

/** Git's own programs, such as `git-upload-pack`, do not count: gitsnap never runs git. */
function findExternalCommand({ context }: Session, name: string): string | undefined {
  if (!/^\w[\w.-]*$/.test(name) || GIT_ONLY_COMMANDS.includes(name)) return undefined;
  return findProgram(`git-${name}`, searchPath(context.env).filter((path) => isAbsolute(path)));
}

async function runExternal(
  { context }: Session,
  program: string,
  args: readonly string[],
): Promise<number> {
  const env = { GIT_CONFIG_PARAMETERS: encodeParameters(context) };
  const running = runProgram(context, [program, ...args], { env, ...INHERITED_STREAMS });
  return (await runInForeground(running)).exitCode;
}

function badAlias(name: string, problem: string): GitsnapError {
  return new GitsnapError("bad_config", `the alias '${name}' ${problem}`, {
    hint: `'gitsnap config get --show-origin alias.${name}' shows where it is set.`,
  });
}
