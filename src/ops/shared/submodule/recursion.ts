/** The cheap tests that decide whether the rest of this folder is loaded at all. */
import { join } from "@std/path";
import type { Repository } from "../../../store/repository.ts";
import { lstat } from "../../../system/files.ts";
import type { SubmodulePlanner } from "../../../worktree/checkout/plan.ts";

/** Old commits can have submodules though the files have no `.gitmodules` now. */
export function mayHaveSubmodules({ worktree, gitDir }: Repository): boolean {
  return worktree !== undefined &&
    Boolean(lstat(join(worktree, ".gitmodules")) ?? lstat(join(gitDir, "modules")));
}

/** What takes submodules along in a checkout, if that is wanted. */
export async function submodulePlanner(
  repo: Repository,
  isWanted: boolean | undefined = repo.config.boolean("submodule.recurse"),
): Promise<SubmodulePlanner | undefined> {
  if (!isWanted || !mayHaveSubmodules(repo)) return undefined;
  return (await import("./checkout.ts")).planSubmodules;
}
