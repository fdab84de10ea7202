import type { TaskName } from "./system/parallel.ts";

const TASK_MODULES: Record<TaskName, () => Promise<unknown>> = {
  "store-files": () => import("./worktree/add/store_files_task.ts"),
  "stat-files": () => import("./worktree/status/stat_files_task.ts"),
  "write-files": () => import("./worktree/checkout/write_files_task.ts"),
  "index-pack": () => import("./store/pack/resolve_deltas_task.ts"),
  "find-deltas": () => import("./store/pack/find_deltas_task.ts"),
};

/** Loads a task's module, which then serves jobs. Only a worker of the bundle comes this way. */
export async function serve(task: TaskName): Promise<void> {
  await TASK_MODULES[task]();
}
