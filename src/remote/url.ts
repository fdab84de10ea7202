/**
 * The ways to name another repository:
 *
 *     http[s]://[user[:password]@]host[:port]/path
 *     ssh://[user@]host[:port]/path      [user@]host:path
 *     file:///path                       path
 *
 * @module
 */
import { GitsnapError, unsupported } from "../base/error.ts";
import { maskLogins } from "../base/mask.ts";
import { decodeText } from "../base/text.ts";
import { IS_WINDOWS } from "../system/platform.ts";

export interface HttpUrl {
  kind: "http";
  /** The URL without the login, and without a final slash. */
  base: string;
  username: string | undefined;
  password: string | undefined;
}

export interface SshUrl {
  kind: "ssh";
  /** `host` or `user@host`. */
  destination: string;
  port: string | undefined;
  path: string;
}

export interface LocalUrl {
  kind: "local";
  /** The repository's path, which may be relative. */
  path: string;
  isFileUrl: boolean;
}

export type RemoteUrl = HttpUrl | SshUrl | LocalUrl;

const WITH_SCHEME = /^([a-z][a-z0-9+.-]*):\/\/(.*)$/is;
const SCP_LIKE = /^((?:[^/:[]*@)?\[[^/\]]+\]|[^/:]+):(.*)$/s;
const SUPPORTED = "Use an https://, ssh:// or file:// URL, or a path.";

export function parseRemoteUrl(text: string): RemoteUrl {
  if (text === "") throw invalidUrl(text, "it is empty");
  const helper = /^([a-z][a-z0-9+.-]*)::/i.exec(text)?.[1];
  if (helper) throw unsupported(`the remote helper '${helper}::'`, SUPPORTED);
  const [, scheme, rest] = WITH_SCHEME.exec(text) ?? [];
  if (scheme === undefined) {
    const scp = splitScpLike(text);
    return scp ? sshUrl(text, scp[1], scp[2]) : { kind: "local", path: text, isFileUrl: false };
  }
  if (/^https?$/i.test(scheme)) return httpUrl(text);
  const [, authority, path] = /^([^/]*)(.*)$/s.exec(percentDecode(rest))!;
  if (/^(ssh|git\+ssh|ssh\+git)$/i.test(scheme)) return sshUrl(text, authority, path);
  if (!/^file$/i.test(scheme)) throw unsupported(`the protocol '${scheme}://'`, SUPPORTED);
  const drivePath = IS_WINDOWS && /^\/?([a-z]:.*)$/is.exec(authority + path)?.[1];
  return { kind: "local", path: drivePath || path, isFileUrl: true };
}

/** A URL as git shows it in messages, FETCH_HEAD and reflogs: without the user and password. */
export function displayUrl(text: string): string {
  const [before, , after] = splitAtLogin(text);
  return maskLogins(before + after);
}

/** A URL as it is configured, with `***` for whatever may be secret. A token can be the user. */
export function maskUrl(text: string): string {
  const [before, login, after] = splitAtLogin(text);
  const isSecret = login.includes(":") || (login !== "" && /^http/i.test(before));
  return isSecret ? `${before}***@${after}` : maskLogins(text);
}

function splitAtLogin(text: string): [before: string, login: string, after: string] {
  const start = /^\s*([a-z0-9+.-]+::)?[a-z0-9+.-]+:\/\//i.exec(text)?.[0].length ?? 0;
  if (start === 0 && !splitScpLike(text)) return ["", "", text];
  const rest = text.slice(start);
  const authority = rest.split("/", 1)[0];
  // A password with a bare slash in it leaves something here that cannot be a host and port.
  const isCutShort = start > 0 && /:(?!\d+$)[^@\]]*$/.test(authority);
  const end = (isCutShort ? rest : authority).lastIndexOf("@") + 1;
  const isInPath = start === 0 && !rest.includes(":", end);
  return isInPath ? ["", "", text] : [text.slice(0, start), rest.slice(0, end), rest.slice(end)];
}

function splitScpLike(text: string): RegExpExecArray | null {
  return IS_WINDOWS && /^[a-z]:/i.test(text) ? null : SCP_LIKE.exec(text);
}

function httpUrl(text: string): HttpUrl {
  // The URL parser would drop line breaks silently, and read a backslash as a slash.
  const url = /[\p{Cc}\\]/u.test(text) ? null : URL.parse(text);
  if (!url || url.search || url.hash) {
    throw invalidUrl(text, "it is not of the form https://[user:password@]host[:port]/path");
  }
  return {
    kind: "http",
    base: url.origin + url.pathname.replace(/\/$/, ""),
    username: percentDecode(url.username) || undefined,
    password: percentDecode(url.password) || undefined,
  };
}

function sshUrl(text: string, authority: string, path: string): SshUrl {
  const [, user = "", address] = /^(.*@)?(.*)$/s.exec(authority.replace(/^\[(.*@.*)\]$/s, "$1"))!;
  const [, host, port] = /^\[(.*:.*:.*)\](?::(\d*))?$/s.exec(address) ??
    /^\[?([^:]*?)(?::(\d*))?\]?$/s.exec(address) ?? [];
  // ssh may put the user and host into a ProxyCommand, which a shell reads.
  if (!/^(?!-)[\p{L}\p{N}_.:+%-]+$/u.test(host ?? "")) throw invalidUrl(text, "strange host name");
  if (!/^(?!-)[\p{L}\p{N}_.@+=~%-]*$/u.test(user)) throw invalidUrl(text, "strange user name");
  if (/^$|^-|\p{Cc}/u.test(path)) throw invalidUrl(text, path ? "strange path" : "it has no path");
  const fromHome = path.replace(/^\/~/, "~");
  return { kind: "ssh", destination: user + host, port: port || undefined, path: fromHome };
}

/** Unlike `decodeURIComponent`, this keeps a stray `%` and bytes that are not UTF-8. */
export function percentDecode(text: string): string {
  const parts = text.split(/((?:%[0-9a-f]{2})+)/i);
  return parts.map((part, i) =>
    i % 2 === 0 ? part : decodeText(Uint8Array.fromHex(part.replaceAll("%", "")))
  ).join("");
}

function invalidUrl(text: string, problem: string): GitsnapError {
  return new GitsnapError("invalid_argument", `invalid URL '${displayUrl(text)}': ${problem}`, {
    hint: `${SUPPORTED} Percent-encode special characters in a password.`,
  });
}
