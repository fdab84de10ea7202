/** Finds a server's login in the user's `.netrc`. */
import { join } from "@std/path";
import { GitsnapError } from "../../base/error.ts";
import { type NetrcEntry, parseNetrc } from "../../format/netrc.ts";
import { homeDirectory } from "../../store/config/config.ts";
import type { Context } from "../../system/context.ts";
import { readUserText } from "../../system/files.ts";
import { isGranted } from "../../system/permissions.ts";
import { IS_WINDOWS } from "../../system/platform.ts";
import type { RequestTarget } from "./url_config.ts";

/** The first entry for the host, on any port, and for the user if one is known. */
export function netrcLogin(
  context: Context,
  { url, username, isCrossOrigin }: RequestTarget,
): { username: string; password: string } | undefined {
  const host = url.hostname.replace(/^\[|\]$/g, "");
  const usable = readNetrc(context).filter(({ login = username, password }) =>
    password !== undefined && (username ?? login) === login
  );
  // The default login is not for a server that a redirect or a repository's own files chose.
  const takesDefault = !isCrossOrigin && !context.isForeignOrigin(url);
  const entry = usable.find(({ machine }) => machine === host) ??
    usable.find(({ machine }) => takesDefault && machine === undefined);
  return entry && { username: entry.login ?? username ?? "", password: entry.password! };
}

/** A file that cannot be read stops nothing, since a credential helper may have the login. */
function readNetrc(context: Context): NetrcEntry[] {
  const home = homeDirectory(context);
  const names = IS_WINDOWS ? [".netrc", "_netrc"] : [".netrc"];
  for (const path of home ? names.map((name) => join(home, name)) : []) {
    try {
      const text = isGranted({ name: "read", path }) ? readUserText(path, context) : undefined;
      if (text !== undefined) return parseNetrc(text);
    } catch (error) {
      const reason = error instanceof GitsnapError ? error.message : `'${path}' cannot be read`;
      context.notice("warning", `no login is taken from .netrc: ${reason}`);
    }
  }
  return [];
}
