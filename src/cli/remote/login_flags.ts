import type { Flags } from "../flags.ts";

/** For every command that talks to a server. The values fit `LoginOptions` as they are. */
export const LOGIN_FLAGS = {
  username: { value: "name", help: "Log in to an HTTP server as this user" },
  password: {
    value: "secret",
    help: "Log in with this password or token (other users can see it; prefer GITSNAP_TOKEN)",
  },
} as const satisfies Flags;
