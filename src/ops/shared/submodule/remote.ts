/** Where a submodule comes from, and which server may get the user's login. */
import { GitsnapError } from "../../../base/error.ts";
import { printable } from "../../../base/text.ts";
import {
  GITMODULES,
  isRelativeUrl,
  isUnsafeUrl,
  resolveRelativeUrl,
} from "../../../format/config/gitmodules.ts";
import { displayUrl, maskUrl } from "../../../remote/url.ts";
import { defaultRemoteName, resolveRemote } from "../../../store/config/remotes.ts";
import { type Repository, withoutRepository } from "../../../store/repository.ts";
import type { Context } from "../../../system/context.ts";
import { withSlashes } from "../../../system/paths.ts";

export function defaultRemote({ config, refs }: Repository): string {
  return defaultRemoteName(config, refs.head().branch, "fetch");
}

/** A URL from `.gitmodules`, checked. A relative one starts at the superproject's remote. */
export function resolveSubmoduleUrl(repo: Repository, url: string): string {
  const refuse = (problem: string): never => {
    const message = `the submodule URL '${printable(displayUrl(url))}' ${problem}`;
    throw new GitsnapError("bad_config", message, { hint: "Correct it in .gitmodules." });
  };
  if (isUnsafeUrl(url)) refuse("is unsafe");
  if (!isRelativeUrl(url)) return url;
  const base = repo.config.string(`remote.${defaultRemote(repo)}.url`) ??
    withSlashes(repo.requireWorktree());
  return resolveRelativeUrl(base, url) ?? refuse(`climbs out of '${displayUrl(base)}'`);
}

/**
 * The context for talking to submodules' servers. The tree's author chose those, so a login that
 * names no server goes only to the origin of the outermost superproject's remote, `url`.
 */
export function submoduleContext(
  repo: Repository,
  url: string = resolveRemote(repo.config, defaultRemote(repo)).urls[0],
): Context {
  const loginOrigin = repo.context.options.loginOrigin ?? URL.parse(url)?.origin ?? "null";
  return withoutRepository(repo.context).with({ loginOrigin });
}

/** Rules out the transports whose `protocol.<name>.allow` is `user`, as `file` is by default. */
export function notFromUser(context: Context): Context {
  return context.with({ env: { ...context.env, GIT_PROTOCOL_FROM_USER: "0" } });
}

/**
 * The URL to save in `.gitmodules`, which the next push publishes. A user name without a password
 * stays, unless it is long enough to be a token.
 */
export function withoutPassword({ context }: Repository, url: string): string {
  if (maskUrl(url) === url || /^https?:\/\/[\w.-]{1,31}@/i.test(url)) return url;
  context.notice("warning", `the login in the URL is not saved in ${GITMODULES}`);
  return displayUrl(url);
}
