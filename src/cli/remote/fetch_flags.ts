import type { Flags } from "../flags.ts";
import { LOGIN_FLAGS } from "./login_flags.ts";

/** The flags that fetch and pull share. The values fit `FetchOptions` as they are. */
export const FETCH_FLAGS = {
  depth: { value: "n", number: true, help: "Cut history off n commits from each tip" },
  deepen: { value: "n", number: true, help: "Add n commits to a shallow history" },
  unshallow: { help: "Make a shallow history complete" },
  tags: { short: "t", help: "Fetch all tags; with --no-tags, none" },
  prune: { short: "p", help: "Remove remote-tracking refs that the remote no longer has" },
  force: { short: "f", help: "Allow updates that are no fast-forward, and changes to tags" },
  quiet: { short: "q", group: "verbosity", help: "Print only errors and warnings" },
  verbose: { short: "v", group: "verbosity", help: "Also list the refs that are up to date" },
  ...LOGIN_FLAGS,
} as const satisfies Flags;
