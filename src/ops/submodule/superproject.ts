import { GitsnapError } from "../../base/error.ts";
import { childPath } from "../../base/repo_path.ts";
import { printable } from "../../base/text.ts";
import type { SubmoduleSection } from "../../format/config/gitmodules.ts";
import { pathToMatch } from "../../format/pattern/pathspec.ts";
import { readIndex } from "../../store/index/io.ts";
import { parsePathspec } from "../../store/pathspec.ts";
import type { Repository } from "../../store/repository.ts";
import { type Gitlink, listGitlinks } from "../shared/submodule/submodule.ts";
import type { SubmoduleEvent, SubmoduleListener } from "../shared/submodule/types.ts";

/** A repository whose submodules are being worked on. It may itself be a submodule. */
export class Superproject {
  readonly repo: Repository;
  /** What has been done so far, at every level. */
  readonly events: SubmoduleEvent[];
  readonly #listener: SubmoduleListener;
  readonly #path: string;

  constructor(
    repo: Repository,
    listener: SubmoduleListener = {},
    path = "",
    events: SubmoduleEvent[] = [],
  ) {
    repo.requireWorktree();
    this.repo = repo;
    this.events = events;
    this.#listener = listener;
    this.#path = path;
  }

  /** The submodule at `path`, as the superproject of those nested in it. */
  enter(submodule: Repository, path: string): Superproject {
    return new Superproject(submodule, this.#listener, this.fullPath(path), this.events);
  }

  /** `path` from the top of the outermost superproject. */
  fullPath(path: string): string {
    return childPath(this.#path, path);
  }

  /** The gitlinks that the pathspecs pick, or all. Each pathspec must match something. */
  async gitlinks(paths: readonly string[] = []): Promise<Gitlink[]> {
    const index = await readIndex(this.repo);
    const pathspec = parsePathspec(this.repo, paths);
    if (paths.length > 0) {
      pathspec.requireMatches(index.matching(pathspec.withoutExclusions()).map(pathToMatch));
    }
    return await listGitlinks(this.repo, index, pathspec);
  }

  requireSection({ path, section }: Pick<Gitlink, "path" | "section">): SubmoduleSection {
    if (section) return section;
    const message = `.gitmodules has no submodule at '${printable(this.fullPath(path))}'`;
    throw new GitsnapError("not_found", message, {
      hint: "Register it with 'gitsnap submodule add', or stop tracking it with 'rm --cached'.",
      data: { path: this.fullPath(path) },
    });
  }

  report(
    action: SubmoduleEvent["action"],
    { name, path }: SubmoduleSection,
    details?: Pick<SubmoduleEvent, "url" | "oid">,
  ): void {
    const event = { action, name, path: this.fullPath(path!), ...details };
    this.events.push(event);
    this.#listener.onSubmodule?.(event);
  }
}
