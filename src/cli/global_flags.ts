/** The flags that go before the command or with every command, and what they set. */
import { resolve } from "@std/path";
import { GitsnapError } from "../base/error.ts";
import type { Context, ContextOptions } from "../system/context.ts";
import { realDirectory } from "../system/paths.ts";
import type { Flags, FlagValues } from "./flags.ts";

/** The flags before the command that the first page of help lists. */
export const EVERYDAY_FLAGS = {
  C: { value: "directory", repeat: true, help: "Run as if started in this directory" },
  c: { value: "key=value", repeat: true, help: "Override a config setting" },
  "git-dir": { value: "path", help: "Use this git directory, like GIT_DIR" },
  "work-tree": { value: "path", help: "Use this worktree, like GIT_WORK_TREE" },
  "no-pager": { short: "P", group: "pager", help: "Never use a pager" },
  json: { help: "Print the result or the error as JSON" },
  version: { short: "v", help: "Print the version" },
  help: { short: "h", help: "Show this help" },
} as const satisfies Flags;

/** The flags that go before the command. */
export const GLOBAL_FLAGS = {
  ...EVERYDAY_FLAGS,
  paginate: { short: "p", group: "pager", help: "Use a pager for any command, on a terminal" },
  "config-env": {
    value: "key=variable",
    repeat: true,
    help: "As -c, with the value from an environment variable",
  },
  "no-replace-objects": { help: "Read objects as they are stored, whatever refs/replace says" },
  "no-optional-locks": { help: "Do not refresh the index in commands that only report" },
  "no-lazy-fetch": { help: "Do not fetch the objects that a partial clone lacks" },
  "no-advice": { help: "Leave out the advice that advice.* settings can turn off" },
  "literal-pathspecs": { negated: false, help: "Read no wildcards and no magic in pathspecs" },
  "glob-pathspecs": { negatable: false, help: "Read every pathspec as with :(glob)" },
  "noglob-pathspecs": { negatable: false, help: "Read every pathspec as with :(literal)" },
  "icase-pathspecs": { negatable: false, help: "Read every pathspec as with :(icase)" },
  "as-git": { help: "Give the version as git does; for a launcher that is named git" },
} as const satisfies Flags;

export type GlobalFlags = FlagValues<typeof GLOBAL_FLAGS>;

/** Flags that set a variable, as in git, so that hooks and aliases obey them too. */
const FLAG_VARIABLES = [
  ["no-replace-objects", "GIT_NO_REPLACE_OBJECTS", "1"],
  ["no-optional-locks", "GIT_OPTIONAL_LOCKS", "0"],
  ["no-lazy-fetch", "GIT_NO_LAZY_FETCH", "1"],
  ["no-advice", "GIT_ADVICE", "0"],
  ["literal-pathspecs", "GIT_LITERAL_PATHSPECS", "1"],
  ["glob-pathspecs", "GIT_GLOB_PATHSPECS", "1"],
  ["noglob-pathspecs", "GIT_NOGLOB_PATHSPECS", "1"],
  ["icase-pathspecs", "GIT_ICASE_PATHSPECS", "1"],
] as const;

/** The flags that every command takes besides its own. */
export const COMMON_FLAGS = { json: GLOBAL_FLAGS.json, help: GLOBAL_FLAGS.help } as const;

/** For commands that can take long. run.ts reads it, together with `--quiet`. */
export const PROGRESS_FLAG = {
  progress: { help: "Show progress even when not on a terminal" },
} as const satisfies Flags;

/** The directory, variables and config that a command runs with, once `flags` are applied. */
export function readGlobalFlags(
  flags: GlobalFlags,
  given: Pick<ContextOptions, "cwd" | "env">,
): Pick<ContextOptions, "cwd" | "env"> & { config: string[] } {
  const env = { ...given.env ?? Deno.env.toObject() };
  const empty = (["git-dir", "work-tree"] as const).find((name) => flags[name] === "");
  if (empty) {
    throw new GitsnapError("invalid_argument", `--${empty} needs a path, and got an empty one`);
  }
  if (flags["git-dir"]) env.GIT_DIR = flags["git-dir"];
  if (flags["work-tree"]) env.GIT_WORK_TREE = flags["work-tree"];
  if (flags["literal-pathspecs"] === false) env.GIT_LITERAL_PATHSPECS = "0";
  for (const [flag, variable, value] of FLAG_VARIABLES) if (flags[flag]) env[variable] = value;
  return {
    cwd: flags.C ? realDirectory(resolve(given.cwd ?? ".", ...flags.C)) : given.cwd,
    env,
    config: [
      ...flags.c ?? [],
      ...flags["config-env"]?.map((text) => fromVariable(text, env)) ?? [],
    ],
  };
}

/** Turns `--config-env`'s `key=variable` into `key=value`. */
function fromVariable(text: string, env: Context["env"]): string {
  const [, key, variable] = /^(.+)=([^=]+)$/s.exec(text) ?? [];
  if (variable && env[variable] !== undefined) return `${key}=${env[variable]}`;
  const problem = variable ? `names '${variable}', which is not set` : "needs <key>=<variable>";
  throw new GitsnapError("invalid_argument", `--config-env ${problem}`);
}
