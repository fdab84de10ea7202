import { IS_WINDOWS } from "./platform.ts";

/** The signals that end a process, each with the exit code that a shell reports for it. */
const EXIT_CODES: Partial<Record<Deno.Signal, number>> = {
  SIGINT: 130,
  SIGTERM: 143,
  SIGHUP: 129,
  // Ctrl-Break. Closing the console is SIGHUP there.
  ...IS_WINDOWS && { SIGBREAK: 149, SIGQUIT: 131 },
};

export function onEndingSignal(listener: (signal: Deno.Signal, exitCode: number) => void): void {
  for (const [signal, exitCode] of Object.entries(EXIT_CODES) as [Deno.Signal, number][]) {
    try {
      Deno.addSignalListener(signal, () => listener(signal, exitCode));
    } catch (error) {
      // Which signals Windows has depends on the version of Deno.
      if (!IS_WINDOWS) throw error;
    }
  }
}
