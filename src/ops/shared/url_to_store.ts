import { resolve } from "@std/path";
import { displayUrl, parseRemoteUrl } from "../../remote/url.ts";
import type { Context } from "../../system/context.ts";

/** A user name of this shape is an access token. */
const TOKEN = /^(gh[a-z]_|github_pat_|glpat-)|^[\w-]{32,}$/;

/** The URL to keep: a path made absolute, and no secret. `rewritten` is `url` after `insteadOf`. */
export function urlToStore(context: Context, url: string, rewritten: string): string {
  if (url !== rewritten && !/^https?:/i.test(url)) return url;
  const parsed = parseRemoteUrl(url);
  if (parsed.kind === "local") {
    return parsed.isFileUrl || url.startsWith("~") ? url : resolve(context.cwd, url);
  }
  if (parsed.kind !== "http" || !(parsed.password || TOKEN.test(parsed.username ?? ""))) return url;
  context.notice(
    "warning",
    "the login in the URL is used this once, but not saved.\n" +
      "For later, set GITSNAP_TOKEN or a credential helper, or use 'gitsnap remote set-url'.",
  );
  return displayUrl(url);
}
