/** Uncommitted work is put aside for a merge or rebase, as a stash commit named in a state file. */
import { hasCode } from "../../../base/error.ts";
import {
  hasState,
  keepAutostash,
  readStateOids,
  removeState,
  writeState,
} from "../../../store/operation_state.ts";
import type { Repository } from "../../../store/repository.ts";

/** If `work` is refused, and so leaves nothing in progress, the changes come straight back. */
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

/** Changes that no longer apply cleanly go to the stash list. */
export async function applyAutostash(repo: Repository, file: string): Promise<void> {
  const [stash] = readStateOids(repo, file);
  if (!stash) return;
  const { applyStash } = await import("../../stash.ts");
  const isClean = await applyStash(repo, { stash }).then(({ isClean }) => isClean, (error) => {
    if (
      hasCode(error, "local_changes", "conflict", "unsupported", "aborted", "locked", "bad_config")
    ) return false;
    throw error;
  });
  if (isClean) return removeState(repo, file);
  repo.context.notice("warning", "the changes that were put aside do not apply cleanly");
  await keepAutostash(repo, file);
}
