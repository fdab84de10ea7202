#!/usr/bin/env -S deno run -A
import { assignedTask } from "./src/system/parallel.ts";

// In the single-file bundle, worker threads start from this same file.
const task = assignedTask();
if (task) await (await import("./src/workers.ts")).serve(task);
else await (await import("./src/cli/main.ts")).main();
