/**
 * `http.cookieFile` holds a cookie a line, in seven fields with tabs between them:
 *
 *     <domain> <also its subdomains> <path> <HTTPS only> <expiry, or 0> <name> <value>
 *
 * The two switches are `TRUE` or `FALSE`. `#` starts a comment, except in the prefix `#HttpOnly_`.
 *
 * @module
 */
import { resolve } from "@std/path";
import { unsupported } from "../../base/error.ts";
import type { Config } from "../../store/config/config.ts";
import type { Context } from "../../system/context.ts";
import { readUserText } from "../../system/files.ts";

/** The header line with the cookies for the repository at `url`, if it has any. */
export function cookieHeader(context: Context, http: Config, url: URL): string[] {
  const file = http.path("http.cookieFile");
  if (!file) return [];
  if (http.boolean("http.saveCookies")) {
    throw unsupported("http.saveCookies", "Run gitsnap with -c http.saveCookies=false.");
  }
  const text = readUserText(resolve(context.cwd, file)) ?? "";
  if (/^set-cookie:/im.test(text)) {
    throw unsupported("a Set-Cookie line in http.cookieFile", "Use the format with seven fields.");
  }
  const cookies = text.split(/\r?\n/).flatMap((line) => cookieFor(url, line) ?? []);
  return cookies.length > 0 ? [`Cookie: ${cookies.join("; ")}`] : [];
}

function cookieFor({ protocol, hostname, pathname }: URL, line: string): string | undefined {
  const fields = line.replace(/^#HttpOnly_/, "").split("\t");
  if (fields.length < 6 || fields[0].startsWith("#")) return undefined;
  const [written, withSubdomains, path, isSecure, expiry, name, value = ""] = fields;
  const domain = written.replace(/^\./, "").toLowerCase();
  const isForHost = hostname === domain ||
    (/^true$/i.test(withSubdomains) && /[a-z]$/.test(hostname) && hostname.endsWith(`.${domain}`));
  const applies = isForHost && `${pathname}/`.startsWith(path.replace(/\/?$/, "/")) &&
    (protocol === "https:" || !/^true$/i.test(isSecure)) &&
    (Number(expiry) === 0 || Number(expiry) * 1000 > Date.now());
  return applies && !/\p{Cc}/u.test(name + value) ? `${name}=${value}` : undefined;
}
