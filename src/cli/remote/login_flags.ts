/**
 * What the commands that talk to a remote share. This file has the login flags, fetch_flags.ts
 * those of fetch and pull, and refspec_args.ts reads refspecs. fetch_text.ts, push_text.ts and
 * publish_text.ts (also for snap) print the results.
 *
 * @module
 */
import type { Flags } from "../flags.ts";

/** The flags of every command that logs in. The values fit `LoginOptions` as they are. */
export const LOGIN_FLAGS = {
  username: { value: "name", help: "Log in to an HTTP server as this user" },
  password: {
    value: "secret",
    help: "Log in with this password or token (other users can see it; prefer GITSNAP_TOKEN)",
  },
} as const satisfies Flags;
