/** `add --ignore-errors`: the paths that could not be staged, which fail it only at the end. */
import { GitsnapError, toGitsnapError } from "../../base/error.ts";
import type { Repository } from "../../store/repository.ts";
import { openFile } from "../../system/syscalls.ts";
import { readFailure } from "../../worktree/add/read_file.ts";
import type { StagingStep } from "../../worktree/add/stage.ts";

export class Failures {
  readonly #top: string;
  readonly #reasons = new Map<string, string>();

  constructor(repo: Repository) {
    this.#top = repo.requireWorktree();
  }

  readonly record = (path: string, error: unknown): void => {
    this.#reasons.set(path, toGitsnapError(error).message);
  };

  /** Files are stored in batches that fail as a whole, so each is opened once beforehand. */
  withoutUnreadable(steps: readonly StagingStep[]): StagingStep[] {
    return steps.filter(({ path, now, source = path }) => {
      try {
        if (now?.disk.kind === "file") {
          openFile(`${this.#top}/${source}`).close();
        }
        return true;
      } catch (error) {
        this.record(path, readFailure(path, error));
        return false;
      }
    });
  }

  throwIfAny(): void {
    if (this.#reasons.size === 0) return;
    const reasons = [...this.#reasons.values()].join("\n\t");
    throw new GitsnapError("io", `some paths could not be staged:\n\t${reasons}`, {
      hint: "Any other paths were added.",
      data: { paths: [...this.#reasons.keys()] },
    });
  }
}
