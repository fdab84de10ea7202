/** `--exclude`, and which of its globs matched nothing. */
import type { Inspection } from "../shared/push/inspection.ts";
import { type PathFilter, pathFilter } from "./globs.ts";

export class Exclusions {
  readonly #filter: PathFilter;
  readonly #unmatched: Map<string, PathFilter>;

  constructor(globs: readonly string[] = []) {
    this.#filter = pathFilter(globs);
    const excluding = globs.filter((glob) => !glob.startsWith("!"));
    this.#unmatched = new Map(excluding.map((glob) => [glob, pathFilter([glob])]));
    // `.git` is left out before any glob is asked, so a glob for it would never be seen to match.
    for (const glob of excluding) {
      if (/(^|\/)\.git(\/\**)?$/.test(glob)) this.#unmatched.delete(glob);
    }
  }

  readonly isExcluded: PathFilter = (path, isDirectory) => {
    if (!this.#filter(path, isDirectory)) return false;
    for (const [glob, matches] of this.#unmatched) {
      if (matches(path, isDirectory)) this.#unmatched.delete(glob);
    }
    return true;
  };

  /** Call it once the source has been listed. */
  warnOfUnmatched(inspection: Inspection): void {
    for (const glob of this.#unmatched.keys()) {
      inspection.warn("unmatched_exclude", glob, "is given to --exclude, but matches nothing");
    }
  }
}
