import { isFailure, withHint } from "../../base/error.ts";
import { parseRemoteUrl } from "../../remote/url.ts";
import type { Repository } from "../../store/repository.ts";
import type { CloneOptions } from "../clone.ts";
import { openIn } from "../open.ts";
import { submoduleContext } from "../shared/submodule/remote.ts";
import type { SubmoduleEvent } from "../shared/submodule/types.ts";
import { updateSubmodules } from "../submodule.ts";

/** Marks the submodules as active, for later too, and clones them. `url` is the superproject's. */
export async function cloneSubmodules(
  repo: Repository,
  url: string,
  isCheckedOut: boolean,
  options: CloneOptions,
): Promise<SubmoduleEvent[]> {
  const { recurseSubmodules, filter, jobs, onSubmodule } = options;
  const patterns = typeof recurseSubmodules === "object" ? recurseSubmodules : ["."];
  repo.editConfig((editor) => {
    for (const pattern of new Set(patterns.toSorted())) editor.add("submodule.active", pattern);
  });
  if (!isCheckedOut) return [];
  // The login in the URL was not saved, and the submodules on that server need it too.
  const parsed = parseRemoteUrl(url);
  const { username, password } = parsed.kind === "http" && parsed.password ? parsed : options;
  using superproject = openIn(submoduleContext(repo, url));
  try {
    const { events } = await updateSubmodules(superproject, {
      ...{ init: true, recursive: true, jobs, username, password, onSubmodule },
      depth: options.shallowSubmodules ? 1 : undefined,
      singleBranch: options.singleBranch ?? options.depth !== undefined,
      remote: options.remoteSubmodules,
      filter: repo.config.boolean("clone.filterSubmodules") ? filter : undefined,
    });
    return events;
  } catch (cause) {
    if (!isFailure(cause)) throw cause;
    const next = "The clone itself is complete. To try again, run in it: " +
      "gitsnap submodule update --init --recursive";
    const hint = cause.hint ? `${cause.hint}\n${next}` : next;
    throw withHint(cause, hint);
  }
}
