/** The entry of `gitsnap-lib.js`: the library in one file, from which its workers start too. */
import { assignedTask } from "../../src/system/parallel.ts";

export * from "../../src/mod.ts";

const task = assignedTask();
if (task) await (await import("../../src/workers.ts")).serve(task);
