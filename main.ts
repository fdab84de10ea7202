#!/usr/bin/env -S deno run -A
import { allowWorkersFromBundle, assignedTask } from "./src/system/parallel.ts";

// In the single-file bundle, worker threads start from this same file.
const task = assignedTask();
if (task) await (await import("./src/workers.ts")).serve(task);
else if (import.meta.main) {
  allowWorkersFromBundle();
  await letDenoSaveCompiledCode();
  await (await import("./src/cli/main.ts")).main();
}

/** Not an API: with this the tests run commands through the bundle without starting a process. */
export async function loadForTests(): Promise<unknown> {
  allowWorkersFromBundle();
  const { run } = await import("./src/cli/run.ts");
  const { Output } = await import("./src/cli/output.ts");
  const { Terminal } = await import("./src/cli/terminal.ts");
  return { run, Output, Terminal };
}

/**
 * Deno fills its code cache at a turn of the event loop. A short command would exit before the
 * first, and so be parsed again on every run. A message makes a turn; a timer would load Node's.
 */
async function letDenoSaveCompiledCode(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  await new Promise((resume) => {
    port1.onmessage = resume;
    port2.postMessage(null);
  });
  port1.close();
}
