/** Runs the user's own programs: editors, pagers, hooks, ssh, credential helpers. Never git. */
import { type Chunks, concatBytes } from "../base/bytes.ts";
import { GitsnapError } from "../base/error.ts";
import { decodeText } from "../base/text.ts";
import type { Context } from "./context.ts";
import { type Environment, systemEnvironment } from "./environment.ts";
import { isAbsentError, isPermissionError } from "./errors.ts";
import { bundledPrograms, searchPath } from "./git_installation.ts";
import { PATH_LIST_SEPARATOR } from "./paths.ts";
import { IS_WINDOWS } from "./platform.ts";

/** How long the output of a program that has ended is still waited for. */
const LAST_OUTPUT_MILLISECONDS = 250;

export type ChildProcess = Deno.ChildProcess;

type Stdio = "piped" | "inherit" | "null";

export interface ProgramOptions {
  cwd?: string;
  /** Changes to the context's environment; `undefined` removes a variable. */
  env?: Record<string, string | undefined>;
  stdin?: Stdio;
  stdout?: Stdio;
  stderr?: Stdio;
}

export interface ProgramResult {
  exitCode: number;
  stdout: Uint8Array;
  stderr: Uint8Array;
}

/**
 * The argument list that runs a configured command, which git treats as shell text.
 * `args` travel beside that text and are never read by the shell.
 */
export function shellCommand(command: string, args: readonly string[] = []): string[] {
  if (!/[|&;<>()$`\\"' \t\n*?[#~=%]/.test(command)) return [command, ...args];
  const shell = IS_WINDOWS ? "sh" : "/bin/sh";
  return [shell, "-c", args.length > 0 ? `${command} "$@"` : command, command, ...args];
}

/** Starts a program with the context's environment. Each stream is piped unless told otherwise. */
export function startProgram(
  context: Context,
  [program, ...args]: readonly string[],
  options: ProgramOptions = {},
): Deno.ChildProcess {
  const env: Record<string, string> = {};
  for (
    const [name, value] of Object.entries(programEnvironment({ ...context.env, ...options.env }))
  ) {
    if (value !== undefined) env[name] = value;
  }
  try {
    return new Deno.Command(program, {
      args,
      cwd: options.cwd ?? context.cwd,
      env,
      clearEnv: true,
      signal: context.signal,
      stdin: options.stdin ?? "piped",
      stdout: options.stdout ?? "piped",
      stderr: options.stderr ?? "piped",
    }).spawn();
  } catch (cause) {
    if (!isAbsentError(cause) && !isPermissionError(cause)) throw cause;
    throw new GitsnapError("program_failed", `cannot run '${program}'`, {
      hint: IS_WINDOWS && program === "sh"
        ? "Hooks and configured commands need a shell. Install Git for Windows, or put sh on the PATH."
        : "Check that it is installed, executable and on the PATH.",
      data: { program },
      cause,
    });
  }
}

function programEnvironment(given: Environment): Environment {
  if (!IS_WINDOWS) return given;
  const env = systemEnvironment(given);
  const PATH = [...bundledPrograms(env), ...searchPath(env)].join(PATH_LIST_SEPARATOR);
  return systemEnvironment({ ...env, PATH });
}

/** Runs a program to its end, feeding it `input` and collecting what it writes. */
export async function runProgram(
  context: Context,
  command: readonly string[],
  options: ProgramOptions & { input?: Uint8Array } = {},
): Promise<ProgramResult> {
  const { input } = options;
  const child = startProgram(context, command, { stdin: input ? "piped" : "null", ...options });
  const [output] = await Promise.all([child.output(), input && feed(child, [input])]);
  await context.checkpoint();
  const collected = (stream: "stdout" | "stderr") =>
    (options[stream] ?? "piped") === "piped" ? output[stream] : new Uint8Array();
  return { exitCode: output.code, stdout: collected("stdout"), stderr: collected("stderr") };
}

/** Runs a program, passing its standard output on as notices while it runs. Returns its exit code. */
export async function relayProgram(
  context: Context,
  command: readonly string[],
  options: Pick<ProgramOptions, "cwd" | "env"> & { input?: Uint8Array },
): Promise<number> {
  const { input } = options;
  const stdin = input ? "piped" : "null";
  const child = startProgram(context, command, { ...options, stdin, stderr: "null" });
  const relayed = relay(context, child.stdout);
  const [{ code }] = await Promise.all([child.status, input && feed(child, [input])]);
  await relayed();
  await context.checkpoint();
  return code;
}

/** Gives a program's output while it is fed `input`. Fails, at the end, unless it exits with 0. */
export async function* streamThroughProgram(
  context: Context,
  command: readonly string[],
  input: Chunks,
  options: Pick<ProgramOptions, "cwd" | "env">,
): AsyncGenerator<Uint8Array> {
  const child = startProgram(context, command, options);
  const relayed = relayStderr(context, child);
  const feeding = Promise.allSettled([feed(child, input)]);
  let isRead = false;
  try {
    yield* child.stdout;
    isRead = true;
  } finally {
    if (!isRead) stopProgram(child);
    await child.status;
    await relayed();
  }
  const [fed] = await feeding;
  if (fed.status === "rejected") throw fed.reason;
  await context.checkpoint();
  const { code } = await child.status;
  if (code !== 0) throw new GitsnapError("program_failed", `it exited with ${code}`);
}

/** Fails only if `input` does: a program is free to exit without reading all of it. */
async function feed(child: Deno.ChildProcess, input: Chunks): Promise<void> {
  const writer = child.stdin.getWriter();
  try {
    for await (const chunk of input) {
      if (!await writer.write(chunk).then(() => true, () => false)) return;
    }
  } finally {
    await writer.close().catch(() => {});
  }
}

export function stopProgram(child: Deno.ChildProcess): void {
  try {
    child.kill();
  } catch {
    // It has ended already.
  }
}

/** Passes a program's standard error on as notices. Call the result once the program has ended. */
export function relayStderr(context: Context, child: Deno.ChildProcess): () => Promise<void> {
  return relay(context, child.stderr);
}

function relay(context: Context, output: ReadableStream<Uint8Array>): () => Promise<void> {
  const reader = output.getReader();
  const relaying = relayLines(context, reader);
  return () => {
    // A background job of the program may hold the pipe open, and is not waited for.
    const timer = setTimeout(() => reader.cancel(), LAST_OUTPUT_MILLISECONDS);
    return relaying.finally(() => clearTimeout(timer));
  };
}

async function relayLines(
  context: Context,
  reader: ReadableStreamDefaultReader<Uint8Array>,
): Promise<void> {
  let unfinished: Uint8Array[] = [];
  for (let chunk; (chunk = (await reader.read()).value);) {
    const end = chunk.lastIndexOf(0x0a);
    if (end >= 0) {
      context.notice("program", decodeText(concatBytes([...unfinished, chunk.subarray(0, end)])));
      unfinished = [];
    }
    if (end + 1 < chunk.length) unfinished.push(chunk.subarray(end + 1));
  }
  if (unfinished.length > 0) context.notice("program", decodeText(concatBytes(unfinished)));
}
