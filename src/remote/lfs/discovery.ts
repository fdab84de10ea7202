/** Finds the LFS server of a Git remote, and decides whether the remote's login belongs there. */
import { stringValue } from "../../store/config/config.ts";
import { resolveRemote } from "../../store/config/remotes.ts";
import { LFS_CONFIG } from "../../store/lfs/config.ts";
import { type HttpUrl, parseRemoteUrl, type RemoteUrl, type SshUrl } from "../url.ts";
import type { ConfiguredRemote, Operation } from "./types.ts";

export interface LfsLocation<Url = RemoteUrl> {
  /** For HTTP, the URL of the LFS API. Otherwise that of a repository. */
  url: Url;
  /** The one origin that a password or token given for the Git remote may go to. */
  loginOrigin: string | undefined;
}

export function findLfsServer(
  { url, remote, config }: ConfiguredRemote,
  operation: Operation,
): LfsLocation {
  const names = operation === "upload" ? ["pushurl", "url"] : ["url"];
  const keys = [
    ...names.map((name) => `lfs.${name}`),
    ...remote === undefined ? [] : names.map((name) => `remote.${remote}.lfs${name}`),
  ];
  const entry = keys.map((key) => config.entriesOf(key).at(-1)).find((entry) => entry?.value);
  const git = parseRemoteUrl(url);
  const guessed = git.kind === "local" ? undefined : defaultLfsUrl(git);
  const loginOrigin = guessed && originOf(guessed);
  if (!entry) return { url: git.kind === "http" ? guessed! : git, loginOrigin };

  const { urls, pushUrls } = resolveRemote(config, stringValue(entry));
  const configured = parseRemoteUrl(operation === "upload" ? pushUrls[0] : urls[0]);
  // With an SSH or local remote, a password can only be meant for the LFS server. But anyone who
  // can commit may have written `.lfsconfig`, so a server named there does not get it.
  const inherits = git.kind !== "http" && configured.kind === "http" && entry.file !== LFS_CONFIG;
  return { url: configured, loginOrigin: inherits ? originOf(configured) : loginOrigin };
}

/** Where the LFS API is, by convention: `<repository>.git/info/lfs`, over HTTPS for an SSH remote. */
export function defaultLfsUrl(git: HttpUrl | SshUrl): HttpUrl {
  const api = (repository: string) => `${repository.replace(/(\.git)?\/*$/, "")}.git/info/lfs`;
  if (git.kind === "http") return { ...git, base: api(git.base) };
  const host = git.destination.replace(/^.*@/, "").replace(/^.*:.*$/, "[$&]");
  const base = api(`https://${host}/${git.path.replace(/^\//, "")}`);
  return { kind: "http", base, username: undefined, password: undefined };
}

export function originOf({ base }: HttpUrl): string | undefined {
  return URL.parse(base)?.origin;
}
