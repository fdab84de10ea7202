import { GitsnapError } from "../../base/error.ts";
import { lstat } from "../../system/files.ts";

export { Destination, refuseNonEmpty } from "../shared/destination.ts";

export function refuseExistingWorktree(path: string): void {
  if (!lstat(path)) return;
  throw new GitsnapError("already_exists", `working tree '${path}' already exists`, {
    hint: "Name a new directory in GIT_WORK_TREE or --work-tree, or leave it unset.",
    data: { path },
  });
}
