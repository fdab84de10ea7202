import { parseBoolean } from "../../format/config/parse.ts";
import { type Flags, type FlagValues, usageError } from "../flags.ts";
import { PROGRESS_FLAG } from "../global_flags.ts";
import { LOGIN_FLAGS } from "./login_flags.ts";

/** The flags that fetch and pull share. `fetchOptionsOf` reads their values. */
export const FETCH_FLAGS = {
  depth: { value: "n", number: true, help: "Cut history off n commits from each tip" },
  deepen: { value: "n", number: true, help: "Add n commits to a shallow history" },
  unshallow: { help: "Make a shallow history complete" },
  tags: { short: "t", help: "Fetch all tags; with --no-tags, none" },
  prune: { short: "p", help: "Remove remote-tracking refs that the remote no longer has" },
  force: { short: "f", help: "Allow updates that are no fast-forward, and changes to tags" },
  "recurse-submodules": {
    value: "yes|on-demand|no",
    implied: "yes",
    negated: "no",
    help: "Fetch in all submodules, or in those that lack a commit; pull then updates them",
  },
  quiet: { short: "q", group: "verbosity", help: "Print only errors and warnings" },
  verbose: { short: "v", group: "verbosity", help: "Also list the refs that are up to date" },
  ...PROGRESS_FLAG,
  ...LOGIN_FLAGS,
} as const satisfies Flags;

export function fetchOptionsOf<Values extends FlagValues<typeof FETCH_FLAGS>>(
  flags: Values,
): Values & { recurseSubmodules?: boolean | "on-demand" } {
  const word = flags["recurse-submodules"];
  if (word === undefined) return flags;
  const recurseSubmodules = word === "on-demand" ? word : parseBoolean(word);
  if (recurseSubmodules !== undefined) return { ...flags, recurseSubmodules };
  throw usageError(`option '--recurse-submodules' takes yes, on-demand or no, not '${word}'`);
}
