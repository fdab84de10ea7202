/**
 * Which remote a push goes to.
 *
 * The rest of this folder is what else push, snap and publish share: options and results
 * (types.ts), `--follow-tags` (follow_tags.ts), the warnings about files that are being sent
 * (inspection.ts), and the error for a rejected ref (refusal.ts).
 *
 * @module
 */
import { GitsnapError } from "../../../base/error.ts";
import type { ConnectOptions, LoginOptions } from "../../../remote/transport.ts";
import { defaultRemoteName, type Remote, resolveRemote } from "../../../store/config/remotes.ts";
import type { Repository } from "../../../store/repository.ts";

/** The remote to push to. `target` is its name, or the URL that was given. */
export function choosePushRemote(
  { config, refs }: Repository,
  given: string | undefined,
): { remote: Remote; target: string } {
  const target = given ?? defaultRemoteName(config, refs.head().branch, "push");
  const remote = resolveRemote(config, target);
  if (given !== undefined || remote.name || target !== "origin") return { remote, target };
  throw new GitsnapError("remote_not_found", "there is no remote to push to", {
    hint: "Give a URL, or save one: gitsnap remote add origin <url>",
  });
}

export function connectOptions(
  { objects }: Repository,
  { name }: Remote,
  { username, password }: LoginOptions,
): ConnectOptions {
  return { username, password, remote: name, spoolDirectory: objects.directory };
}

/** The single push URL. An operation that builds on the remote's branch cannot serve several. */
export function onlyPushUrl({ name, pushUrls }: Remote): string {
  if (pushUrls.length === 1) return pushUrls[0];
  throw new GitsnapError("invalid_argument", `the remote '${name}' has several push URLs`, {
    hint: "Name each URL in turn.",
  });
}
