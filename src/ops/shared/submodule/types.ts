import type { Oid } from "../../../format/hash.ts";

/** One thing that was done to a submodule. */
export interface SubmoduleEvent {
  /** `cloning` comes before its work, the others after. `ran` is for an `update` command. */
  action:
    | "registered"
    | "cloning"
    | "addedExisting"
    | "checkedOut"
    | "merged"
    | "rebased"
    | "ran"
    | "skipped"
    | "unmerged"
    | "synchronized"
    | "cleared"
    | "unregistered"
    | "absorbed";
  /** Its name in `.gitmodules`. */
  name: string;
  /** Its path from the top of the outermost superproject. */
  path: string;
  /** Its URL, without any login. */
  url?: string;
  /** The commit that it was updated to. */
  oid?: Oid;
}

/** For operations that work through submodules one by one. */
export interface SubmoduleListener {
  /** Called as each thing is done, even if a later submodule fails. */
  onSubmodule?: (event: SubmoduleEvent) => void;
}

/** What was done to submodules. */
export interface SubmoduleResult {
  /** In the order in which it happened. */
  events: SubmoduleEvent[];
}

/** For operations that move the files. */
export interface RecurseOptions {
  /** Move active submodules to their recorded commits too. By default `submodule.recurse`. */
  recurseSubmodules?: boolean;
}
