/** Tells whether two URLs lead to one repository, without asking a server. */
import { resolve } from "@std/path";
import { displayUrl } from "../../remote/url.ts";
import type { Repository } from "../../store/repository.ts";

/** Whether two URLs differ only in protocol, login, a final `.git` or the spelling of a path. */
export function isSameLocation(repo: Repository, one: string, other: string): boolean {
  const top = repo.requireWorktree();
  return locationOf(one, top) === locationOf(other, top);
}

/** The host and path of `url`, for comparing. A relative path starts at `directory`. */
export function locationOf(url: string, directory: string): string {
  const text = displayUrl(url).replace(/^file:\/\//i, "");
  const [, host, path] = /^[\w+]+:\/\/([^/]*)\/(.*)/.exec(text) ??
    /^([^/:]{2,}):\/?(.*)/.exec(text) ?? [];
  const whole = host ? `${host.toLowerCase()}/${path}` : resolve(directory, text);
  return whole.replace(/\/*(\.git)?\/*$/, "");
}
