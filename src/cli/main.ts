/**
 * The command line. This file is the process: its arguments, signals and exit. run.ts takes one
 * command line: it loads the command from commands/ (registry.ts), parses its flags (flags.ts),
 * runs it in a `Session` (session.ts) and turns any error into a message and an exit code
 * (exit_code.ts). Results go to standard output (output.ts), all else to standard error
 * (terminal.ts). A name that is no command goes to alias.ts, and one that means nothing to
 * unknown_names.ts. The other folders hold the flags and output formats of one subject each.
 *
 * @module
 */
import { beforeFirstCleanup, runCleanups } from "../system/cleanup.ts";
import { onEndingSignal } from "../system/signals.ts";
import { hasForegroundProgram } from "./foreground.ts";
import { run } from "./run.ts";

/** The process around a command: its arguments, its signals and its exit. */
export async function main(): Promise<never> {
  beforeFirstCleanup(() => {
    onEndingSignal((signal, exitCode) => {
      if (signal === "SIGINT" && hasForegroundProgram()) return;
      runCleanups();
      Deno.exit(exitCode);
    });
  });
  Deno.exit(await run(Deno.args, {}));
}
