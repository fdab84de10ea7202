import type { ErrorCode, GitsnapError } from "../../base/error.ts";
import { TransportError } from "../retry.ts";
import type { SshUrl } from "../url.ts";

/** ssh tells why it ended only in words. */
const CAUSES: [RegExp, ErrorCode, problem: string, hint: string][] = [
  [
    /host key verification failed/i,
    "authentication_failed",
    "the host key is not trusted for",
    "Check the server's key, and add it to ~/.ssh/known_hosts.",
  ],
  [
    /permission denied|permission to .* denied|authentication failures/i,
    "authentication_failed",
    "authentication failed for",
    "Check that your key has access, and is loaded in ssh-agent if it has a passphrase.",
  ],
  [
    /not appear to be a git repo|repository not found|could not be found|does not exist/i,
    "remote_not_found",
    "repository not found:",
    "Check the path, and that your key has access.",
  ],
  [/^/, "network", "cannot reach", "Check the host, the port and the network."],
];

/** ssh ended before the server had spoken. The cause is read from `said`; `quoted` is shown. */
export function failureToStart(
  { destination, path }: SshUrl,
  said: string,
  quoted: string,
): GitsnapError {
  const url = `${destination.replace(/^.*@/, "")}:${path}`;
  const [, code, problem, hint] = CAUSES.find(([pattern]) => pattern.test(said))!;
  const transient = code === "network" && /connection (reset|closed)|broken pipe/i.test(said);
  const message = `${problem} '${url}'${quoted && `\n${quoted}`}`;
  return new TransportError(code, message, { hint, data: { url }, facts: { transient } });
}
