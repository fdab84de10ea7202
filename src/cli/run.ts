import { resolve } from "@std/path";
import { GitsnapError, hasCode, toGitsnapError } from "../base/error.ts";
import { Context, type ContextOptions } from "../system/context.ts";
import { realDirectory } from "../system/paths.ts";
import type { Command, Form } from "./command.ts";
import { exitCodeFor } from "./exit_code.ts";
import { type FlagValues, parseFlags, settingsOf, usageError } from "./flags.ts";
import { COMMON_FLAGS, FLAG_VARIABLES, GLOBAL_FLAGS } from "./global_flags.ts";
import { Output, OutputClosed, toJson } from "./output.ts";
import { loadCommand } from "./registry.ts";
import { Session } from "./session.ts";
import { chooseForm, refuseLackingSubcommand } from "./subcommands.ts";
import { Terminal } from "./terminal.ts";

const EXIT_BROKEN_PIPE = 141;

/** Runs one command line and returns its exit code. Every failure ends here, as one message. */
export async function run(
  words: readonly string[],
  environment: Pick<ContextOptions, "cwd" | "env">,
  out: Output = new Output(),
  terminal: Terminal = new Terminal(),
  aliasesUsed: readonly string[] = [],
): Promise<number> {
  // Until the flags are parsed this is a guess, so that a usage error can be JSON too.
  let json = words.includes("--json");
  let name: string | undefined;
  let command: Command | undefined;
  let session: Session | undefined;
  try {
    try {
      const { flags: global, args } = parseFlags(GLOBAL_FLAGS, words, {
        endsFlags: (args) => args.length > 0,
      });
      if (global.version || args[0] === "version") {
        const { versionText } = await import("./version.ts");
        out.line(versionText(args[0] === "version" ? args : [], { json, asGit: global["as-git"] }));
        return 0;
      }
      const wantsHelp = global.help || args[0] === "help";
      const [typedName, ...rest] = args[0] === "help" ? args.slice(1) : args;
      if (typedName === undefined || (wantsHelp && ["-a", "--all"].includes(typedName))) {
        out.write(await (await import("./help.ts")).overview(typedName !== undefined));
        return wantsHelp ? 0 : 1;
      }
      command = await loadCommand(typedName);
      if (!command) {
        session = startSession(global, json, environment, out, terminal);
        const { aliasWords, findAlias, findExternalCommand, runExternal, runShellAlias } =
          await import("./alias.ts");
        const alias = findAlias(session, typedName);
        if (alias === undefined) {
          const program = findExternalCommand(session, typedName);
          if (program) return await runExternal(session, program, wantsHelp ? ["--help"] : rest);
          const meant = await (await import("./autocorrect.ts")).correctCommand(session, typedName);
          const corrected = words.with(-1 - rest.length, meant);
          return await run(corrected, environment, out, terminal, aliasesUsed);
        }
        if (wantsHelp) {
          out.line(`'${typedName}' is aliased to '${alias}'`);
          return 0;
        }
        if (alias.startsWith("!")) return await runShellAlias(session, alias.slice(1), rest);
        const aliased = aliasWords(typedName, alias, aliasesUsed);
        const expanded = words.toSpliced(-args.length, 1, ...aliased);
        return await run(expanded, environment, out, terminal, [...aliasesUsed, typedName]);
      }
      name = typedName;

      if (!wantsHelp) refuseLackingSubcommand(name, command, rest[0]);
      const parsed = parseFlags({ ...command.flags, ...COMMON_FLAGS }, rest, command);
      // A command may have its own -h, which alone still asks for help.
      if (wantsHelp || parsed.flags.help || rest.join(" ") === "-h") {
        out.write((await import("./help.ts")).commandHelp(name, command));
        return 0;
      }
      json = parsed.flags.json ?? global.json ?? false;
      const [form, input] = chooseForm(name, command, parsed);
      checkArity(form, input.args);
      const settings = settingsOf(command.flags, parsed.flags);
      session = startSession(global, json, environment, out, terminal, settings);
      if (!command.printsData) session.maskLoginsFrom([...global.C ?? [], ...rest]);
      terminal.chooseProgress(parsed.flags);
      if (global.paginate) session.usePager(name);
      return await form.run(input, session) ?? session.exitCode;
    } catch (error) {
      if (!hasCode(error, "usage", "bad_revision", "not_found", "path_not_matched")) throw error;
      throw (await import("./unknown_names.ts")).explainUnknownName(error, name, words, session);
    } finally {
      session?.close();
      terminal.clearProgress();
      await out.close();
    }
  } catch (thrown) {
    if (thrown instanceof OutputClosed) return EXIT_BROKEN_PIPE;
    const error = toGitsnapError(thrown);
    const exitCode = exitCodeFor(error, command);
    const hint = error.hint ??
      (error.code === "usage" ? `See 'gitsnap ${name ? `${name} ` : ""}--help'.` : undefined);
    if (json) await reportAsJson(error, hint, out);
    else {
      terminal.say(`${exitCode === 128 ? "fatal" : "error"}: ${error.message}`);
      if (hint) terminal.say(hint.replace(/^/gm, "hint: "));
      if (words[0] === "--as-git" && /\buse '?git\b/i.test(hint ?? "")) {
        terminal.say("hint: Here 'git' is gitsnap. Run the original by its full path.");
      }
    }
    if (session?.context.env.GITSNAP_DEBUG && thrown instanceof Error) {
      terminal.say(`${thrown.stack}`);
    }
    return exitCode;
  }
}

function checkArity({ arity: [min, max] = [0, Infinity] }: Form, args: readonly string[]): void {
  if (args.length < min) throw usageError("an argument is missing");
  if (args.length > max) throw usageError(`too many arguments: at most ${max} can be given`);
}

function startSession(
  flags: FlagValues<typeof GLOBAL_FLAGS>,
  json: boolean,
  environment: Pick<ContextOptions, "cwd" | "env">,
  out: Output,
  terminal: Terminal,
  settings: readonly string[] = [],
): Session {
  const env = { ...environment.env ?? Deno.env.toObject() };
  const empty = (["git-dir", "work-tree"] as const).find((name) => flags[name] === "");
  if (empty) {
    throw new GitsnapError("invalid_argument", `--${empty} needs a path, and got an empty one`);
  }
  if (flags["git-dir"]) env.GIT_DIR = flags["git-dir"];
  if (flags["work-tree"]) env.GIT_WORK_TREE = flags["work-tree"];
  if (flags["literal-pathspecs"] === false) env.GIT_LITERAL_PATHSPECS = "0";
  for (const [flag, variable, value] of FLAG_VARIABLES) if (flags[flag]) env[variable] = value;
  const context = new Context({
    cwd: flags.C ? realDirectory(resolve(environment.cwd ?? ".", ...flags.C)) : environment.cwd,
    env,
    config: [
      ...flags.c ?? [],
      ...flags["config-env"]?.map((text) => fromVariable(text, env)) ?? [],
      ...settings,
    ],
    onProgress: (progress) => terminal.progress(progress),
    onNotice: (notice) => terminal.notice(notice),
    prompt: terminal.isInteractive
      ? (question, options) => terminal.ask(question, options)
      : undefined,
  });
  return new Session(context, out, terminal, {
    json,
    mayPage: !flags["no-pager"],
    mustPage: flags.paginate,
  });
}

/** Turns `--config-env`'s `key=variable` into `key=value`. */
function fromVariable(text: string, env: Context["env"]): string {
  const [, key, variable] = /^(.+)=([^=]+)$/s.exec(text) ?? [];
  if (variable && env[variable] !== undefined) return `${key}=${env[variable]}`;
  const problem = variable ? `names '${variable}', which is not set` : "needs <key>=<variable>";
  throw new GitsnapError("invalid_argument", `--config-env ${problem}`);
}

function reportAsJson(error: GitsnapError, hint: string | undefined, out: Output): Promise<void> {
  out.line(toJson({ error: { code: error.code, message: error.message, hint, data: error.data } }));
  return out.close().catch(() => {});
}
