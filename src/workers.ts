import type { TaskName } from "./system/parallel.ts";

const TASK_MODULES: Record<TaskName, () => Promise<unknown>> = {
  "store-files": () => import("./worktree/store_files_task.ts"),
  "stat-files": () => import("./worktree/stat_files_task.ts"),
  "write-files": () => import("./worktree/write_files_task.ts"),
  "index-pack": () => import("./store/index_pack_task.ts"),
  "find-deltas": () => import("./store/find_deltas_task.ts"),
};

/** Loads a task's module, which then serves jobs. Only a worker of the bundle comes this way. */
export async function serve(task: TaskName): Promise<void> {
  await TASK_MODULES[task]();
}
