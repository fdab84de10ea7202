/**
 * `clean` deletes untracked files. clean/select.ts walks the worktree and chooses the files and
 * whole directories that are to go. Only then does clean/delete.ts delete them, since the ignore
 * files that decide may be among them.
 *
 * @module
 */
import { GitsnapError } from "../base/error.ts";
import { readIndex } from "../store/index/io.ts";
import type { Repository } from "../store/repository.ts";
import { deleteSelected } from "./clean/delete.ts";
import { selectUntracked } from "./clean/select.ts";
import type { CleanOptions, CleanResult } from "./clean/types.ts";

/** Deletes untracked files, from the current directory down. One that cannot go stops no other. */
export async function clean(repo: Repository, options: CleanOptions = {}): Promise<CleanResult> {
  repo.requireWorktree();
  if (!options.force && !options.dryRun && repo.config.boolean("clean.requireForce") !== false) {
    throw new GitsnapError("invalid_argument", "refusing to clean without -f or -n", {
      hint: "Deleted files cannot be brought back. See them with -n, then delete them with -f.",
    });
  }
  const selected = await selectUntracked(repo, await readIndex(repo), options);
  const paths = await deleteSelected(repo, selected, options);
  return { ok: paths.every(({ outcome }) => outcome !== "failed"), paths };
}
