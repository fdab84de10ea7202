/** Which remote a push goes to. */
import { GitsnapError } from "../../../base/error.ts";
import type { ConnectOptions, LoginOptions } from "../../../remote/transport.ts";
import { defaultRemoteName, type Remote, resolveRemote } from "../../../store/config/remotes.ts";
import type { Repository } from "../../../store/repository.ts";

/** `target` is the name or URL that stands for the remote. */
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

/** For what builds on the remote's branch, and so cannot serve two remotes at once. */
export function onlyPushUrl({ name, pushUrls }: Remote): string {
  if (pushUrls.length === 1) return pushUrls[0];
  throw new GitsnapError("invalid_argument", `the remote '${name}' has several push URLs`, {
    hint: "Name each URL in turn.",
  });
}
