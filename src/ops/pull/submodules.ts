/** What `pull --recurse-submodules` does besides fetching in them. */
import { GitsnapError } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import type { Oid } from "../../format/hash.ts";
import type { Repository } from "../../store/repository.ts";
import { changedSubmodules } from "../shared/submodule/changed.ts";
import type { SubmoduleEvent } from "../shared/submodule/types.ts";
import { updateSubmodules } from "../submodule.ts";
import type { PullOptions } from "./types.ts";

/** Rebasing a submodule gives its commits new ids, which the rebased superproject would not record. */
export async function refuseRecordedChanges(repo: Repository, theirs: Oid): Promise<void> {
  const changed = await changedSubmodules(repo, [repo.refs.head().oid!], [theirs]);
  const paths = [...changed.values()].map(({ section }) => section.path!);
  if (paths.length === 0) return;
  const message = `cannot rebase: local commits change the submodule '${printable(paths[0])}'`;
  throw new GitsnapError("local_changes", message, {
    hint: "Pull with --no-rebase, or with --no-recurse-submodules.",
    data: { paths, rebase: true },
  });
}

export async function followSuperproject(
  repo: Repository,
  rebases: boolean | undefined,
  { username, password, onSubmodule }: PullOptions,
): Promise<SubmoduleEvent[]> {
  const mode = rebases ? "rebase" : "checkout";
  const options = { recursive: true, username, password, onSubmodule };
  return (await updateSubmodules(repo, { ...options, mode })).events;
}
