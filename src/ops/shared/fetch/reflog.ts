import { displayUrl } from "../../../remote/url.ts";
import type { Repository } from "../../../store/repository.ts";
import { reflogAction } from "../refs/reflog.ts";

/** What the reflog entries of a fetch or pull start with: the command as it was typed. */
export function fetchReflogAction(
  repo: Repository,
  { remote, refspecs = [] }: { remote?: string; refspecs?: readonly string[] },
  command = "fetch",
): string {
  const words = [command, ...remote === undefined ? [] : [displayUrl(remote)], ...refspecs];
  return reflogAction(repo) ?? words.join(" ");
}
