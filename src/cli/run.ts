/** Takes one command line from its words to its exit code. */
import { hasCode, toGitsnapError } from "../base/error.ts";
import { Context, type ContextOptions } from "../system/context.ts";
import type { Command, Form } from "./command.ts";
import { exitCodeFor } from "./exit_code.ts";
import { parseFlags, settingsOf, usageError } from "./flags.ts";
import { COMMON_FLAGS, GLOBAL_FLAGS, type GlobalFlags, readGlobalFlags } from "./global_flags.ts";
import { Output, OutputClosed, toJson } from "./output.ts";
import { loadCommand } from "./registry.ts";
import { Session } from "./session.ts";
import { chooseForm, refuseLackingSubcommand } from "./subcommands.ts";
import { Terminal } from "./terminal.ts";

const EXIT_BROKEN_PIPE = 141;

/** A command line, and as much as has been made of it. An error's message draws on that. */
interface Invocation {
  readonly words: readonly string[];
  readonly environment: Pick<ContextOptions, "cwd" | "env">;
  readonly out: Output;
  readonly terminal: Terminal;
  /** The names that were replaced on the way to these words. */
  readonly aliasesUsed: readonly string[];
  /** Until the flags are parsed this is a guess, so that a usage error can be JSON too. */
  json: boolean;
  name?: string;
  command?: Command;
  session?: Session;
}

/** The words of a command line, parted at the command's name. */
interface Call {
  global: GlobalFlags;
  name: string;
  args: readonly string[];
  wantsHelp: boolean;
}

/** Runs one command line and returns its exit code. Every failure ends here, as one message. */
export async function run(
  words: readonly string[],
  environment: Invocation["environment"],
  out: Output = new Output(),
  terminal: Terminal = new Terminal(),
  aliasesUsed: readonly string[] = [],
): Promise<number> {
  const json = words.includes("--json");
  const invocation: Invocation = { words, environment, out, terminal, aliasesUsed, json };
  try {
    return await runAndClose(invocation);
  } catch (thrown) {
    return thrown instanceof OutputClosed ? EXIT_BROKEN_PIPE : await report(invocation, thrown);
  }
}

async function runAndClose(invocation: Invocation): Promise<number> {
  try {
    return await dispatch(invocation);
  } catch (error) {
    if (!hasCode(error, "usage", "bad_revision", "not_found", "path_not_matched")) throw error;
    const { name, words, session } = invocation;
    throw (await import("./unknown_names.ts")).explainUnknownName(error, name, words, session);
  } finally {
    invocation.session?.close();
    invocation.terminal.clearProgress();
    await invocation.out.close();
  }
}

async function dispatch(invocation: Invocation): Promise<number> {
  const { words, json, out } = invocation;
  const { flags: global, args: rest } = parseFlags(GLOBAL_FLAGS, words, {
    endsFlags: (args) => args.length > 0,
  });
  if (global.version || rest[0] === "version") {
    const { versionText } = await import("./version.ts");
    out.line(versionText(rest[0] === "version" ? rest : [], { json, asGit: global["as-git"] }));
    return 0;
  }
  const wantsHelp = global.help || rest[0] === "help";
  const [name, ...args] = rest[0] === "help" ? rest.slice(1) : rest;
  if (name === undefined || (wantsHelp && ["-a", "--all"].includes(name))) {
    out.write(await (await import("./help.ts")).overview(name !== undefined));
    return wantsHelp ? 0 : 1;
  }
  const call = { global, name, args, wantsHelp };
  const command = await loadCommand(name);
  return await (command ? runCommand(invocation, command, call) : runOtherName(invocation, call));
}

async function runCommand(invocation: Invocation, command: Command, call: Call): Promise<number> {
  const { global, name, args, wantsHelp } = call;
  [invocation.name, invocation.command] = [name, command];
  if (!wantsHelp) refuseLackingSubcommand(name, command, args[0]);
  const parsed = parseFlags({ ...command.flags, ...COMMON_FLAGS }, args, command);
  // A command may have its own -h, which alone still asks for help.
  if (wantsHelp || parsed.flags.help || args.join(" ") === "-h") {
    invocation.out.write((await import("./help.ts")).commandHelp(name, command));
    return 0;
  }
  invocation.json = parsed.flags.json ?? global.json ?? false;
  const [form, input] = chooseForm(name, command, parsed);
  checkArity(form, input.args);
  const session = startSession(invocation, global, settingsOf(command.flags, parsed.flags));
  if (!command.printsData) session.maskLoginsFrom([...global.C ?? [], ...args]);
  invocation.terminal.chooseProgress(parsed.flags);
  if (global.paginate) session.usePager(name);
  return await form.run(input, session) ?? session.exitCode;
}

/** Runs an alias, a `git-<name>` program, or the command that a typo meant. */
async function runOtherName(invocation: Invocation, call: Call): Promise<number> {
  const { words, environment, out, terminal, aliasesUsed } = invocation;
  const session = startSession(invocation, call.global);
  const outcome = await (await import("./alias.ts")).runOrExpand(session, call, aliasesUsed);
  if (typeof outcome === "number") return outcome;
  const expanded = words.toSpliced(-1 - call.args.length, 1, ...outcome);
  return await run(expanded, environment, out, terminal, [...aliasesUsed, call.name]);
}

function checkArity({ arity: [min, max] = [0, Infinity] }: Form, args: readonly string[]): void {
  if (args.length < min) throw usageError("an argument is missing");
  if (args.length > max) throw usageError(`too many arguments: at most ${max} can be given`);
}

/** `settings` are those that the command's own flags stand for. */
function startSession(
  invocation: Invocation,
  flags: GlobalFlags,
  settings: readonly string[] = [],
): Session {
  const { environment, out, terminal, json } = invocation;
  const { cwd, env, config } = readGlobalFlags(flags, environment);
  const context = new Context({
    cwd,
    env,
    config: [...config, ...settings],
    onProgress: (progress) => terminal.progress(progress),
    onNotice: (notice) => terminal.notice(notice),
    prompt: terminal.isInteractive
      ? (question, options) => terminal.ask(question, options)
      : undefined,
  });
  const modes = { json, mayPage: !flags["no-pager"], mustPage: flags.paginate };
  return invocation.session = new Session(context, out, terminal, modes);
}

/** Prints a failure, and returns its exit code. */
async function report(invocation: Invocation, thrown: unknown): Promise<number> {
  const { words, out, terminal, json, name, command, session } = invocation;
  const error = toGitsnapError(thrown);
  const { code, message, data } = error;
  const exitCode = exitCodeFor(error, command);
  const hint = error.hint ??
    (code === "usage" ? `See 'gitsnap ${name ? `${name} ` : ""}--help'.` : undefined);
  if (json) {
    out.line(toJson({ error: { code, message, hint, data } }));
    await out.close().catch(() => {});
  } else {
    terminal.say(`${exitCode === 128 ? "fatal" : "error"}: ${message}`);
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
