import { beforeFirstCleanup, runCleanups } from "../system/cleanup.ts";
import { isTerminalLent } from "./foreground.ts";
import { run } from "./run.ts";

/** Each signal, with the exit code that a shell reports for it. Windows has only the first. */
const SIGNALS = [["SIGINT", 130], ["SIGTERM", 143], ["SIGHUP", 129]] as const;

/** The process around a command: its arguments, its signals and its exit. */
export async function main(): Promise<never> {
  beforeFirstCleanup(() => {
    for (const [signal, exitCode] of Deno.build.os === "windows" ? SIGNALS.slice(0, 1) : SIGNALS) {
      Deno.addSignalListener(signal, () => {
        if (signal === "SIGINT" && isTerminalLent()) return;
        runCleanups();
        Deno.exit(exitCode);
      });
    }
  });
  Deno.exit(await run(Deno.args, {}));
}
