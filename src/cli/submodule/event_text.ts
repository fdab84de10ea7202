/**
 * The text for work on submodules, which `submodule`, `clone` and `pull` share. `foreach.ts` runs a
 * command in each submodule, and `recurse_flag.ts` declares `--recurse-submodules`.
 *
 * @module
 */
import { resolve } from "@std/path";
import { pathFrom } from "../../base/repo_path.ts";
import { printable } from "../../base/text.ts";
import type { SubmoduleEvent } from "../../ops/shared/submodule/types.ts";
import type { Session } from "../session.ts";

/** Prints each event in git's words, and on git's stream. `top` is given for a new clone. */
export function eventPrinter(
  session: Session,
  { quiet }: { quiet?: boolean },
  top?: string,
): ((event: SubmoduleEvent) => void) | undefined {
  if (quiet || session.json) return undefined;
  return ({ action, name, url, oid, path: fromTop }) => {
    const path = top === undefined ? displayPath(session, fromTop) : fromTop;
    const say = (text: string) => session.say(printable(text));
    const print = (text: string) => {
      session.out.line(printable(text));
      // A reader that has gone is reported when the output is closed.
      session.out.flush().catch(() => {});
    };
    switch (action) {
      case "registered":
        return say(`Submodule '${name}' (${url}) registered for path '${path}'`);
      case "cloning":
        return say(`Cloning into '${resolve(session.context.cwd, top ?? ".", path)}'...`);
      case "skipped":
        return say(`Skipping submodule '${path}'`);
      case "unmerged":
        return say(`Skipping unmerged submodule ${path}`);
      case "absorbed":
        return say(`Moved the git directory of '${path}' into its superproject's`);
      case "addedExisting":
        return print(`Adding existing repo at '${path}' to the index`);
      case "checkedOut":
        return print(`Submodule path '${path}': checked out '${oid}'`);
      case "merged":
        return print(`Submodule path '${path}': merged in '${oid}'`);
      case "rebased":
        return print(`Submodule path '${path}': rebased into '${oid}'`);
      case "ran":
        return print(`Submodule path '${path}': ran its update command for '${oid}'`);
      case "synchronized":
        return print(`Synchronizing submodule url for '${path}'`);
      case "cleared":
        return print(`Cleared directory '${path}'`);
      case "unregistered":
        return print(`Submodule '${name}' (${url}) unregistered for path '${path}'`);
    }
  };
}

/** A submodule's path from the current directory. */
export function displayPath({ repo }: Session, path: string): string {
  return pathFrom(repo.prefix, path);
}
