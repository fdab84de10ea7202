/** Stashes local changes during a merge or rebase. A state file names the stash commit. */
import { GitsnapError } from "../../../base/error.ts";
import {
  hasState,
  keepAutostash,
  readStateOids,
  removeState,
  writeState,
} from "../../../store/operation_state.ts";
import type { Repository } from "../../../store/repository.ts";

/** Stashes, then runs `work`. If that fails with no merge in progress, applies the stash at once. */
export async function withAutostash<T>(
  repo: Repository,
  file: string,
  work: () => Promise<T>,
): Promise<T> {
  const { stashChanges } = await import("../../stash.ts");
  await keepAutostash(repo, file);
  await stashChanges(
    repo,
    { message: "autostash" },
    (oid) => writeState(repo, { [file]: `${oid}\n` }),
  );
  try {
    return await work();
  } catch (error) {
    if (!hasState(repo, "MERGE_HEAD")) await applyAutostash(repo, file);
    throw error;
  }
}

/** Applies the autostash that `file` names, or moves it to the stash list if it conflicts. */
export async function applyAutostash(repo: Repository, file: string): Promise<void> {
  const [stash] = readStateOids(repo, file);
  if (!stash) return;
  const { applyStash } = await import("../../stash.ts");
  const result = await applyStash(repo, { stash }).catch((error) => {
    // Whatever the cause, the user finds the changes in the stash list, and not in a state file.
    if (!(error instanceof GitsnapError)) throw error;
  });
  if (result?.isClean) return removeState(repo, file);
  repo.context.notice(
    "warning",
    result
      ? "applying the autostash left conflicts in the files. Resolve them and run " +
        "'gitsnap stash drop', or undo it with 'gitsnap reset --hard'."
      : "the autostash cannot be applied",
  );
  await keepAutostash(repo, file);
}
