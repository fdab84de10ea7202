import { basename, dirname } from "@std/path";
import { foldName } from "../format/safe_path.ts";
import { listDirectory } from "./files.ts";

/** Asking for an absent file costs as much as listing some ten, so a few are simply asked for. */
const LISTED_FROM = 64;

/**
 * Spares a bulk operation the look at each of many files that are not there. It remembers what it
 * has listed, so ask only about paths that have been locked since before the first question.
 */
export class Presence {
  readonly #questions = new Map<string, number>();
  readonly #listings = new Map<string, Set<string>>();

  /** False only if nothing is at `path`, even where the file system ignores case. */
  isPossible(path: string): boolean {
    const directory = dirname(path);
    let names = this.#listings.get(directory);
    if (!names) {
      const questions = (this.#questions.get(directory) ?? 0) + 1;
      this.#questions.set(directory, questions);
      if (questions < LISTED_FROM) return true;
      names = new Set(listDirectory(directory).map(({ name }) => foldName(name)));
      this.#listings.set(directory, names);
    }
    return names.has(foldName(basename(path)));
  }
}
