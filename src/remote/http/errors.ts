/** The errors of HTTP. The fact `unclear: false` says that a push cannot have landed. */
import { concatBytes } from "../../base/bytes.ts";
import { type ErrorCode, GitsnapError, unsupported } from "../../base/error.ts";
import { decodeText, printable } from "../../base/text.ts";
import { connectionLost, TransportError } from "../retry.ts";
import type { Proxy } from "./proxy.ts";

const LONGEST_REASON = 2000;

const TOO_LARGE = "The server limits the size of a push. Push fewer commits at a time, or use SSH.";

const STATUSES: Record<number, [code: ErrorCode, problem: string, hint: string]> = {
  403: ["authentication_failed", "access denied to", "Check that the login has this permission."],
  404: [
    "remote_not_found",
    "repository not found:",
    "Check the URL, and that the login has access.",
  ],
  407: ["network", "the proxy wants a login for", "Write it as http://user:password@host:port."],
  411: ["rejected", "a request in chunks was refused by", TOO_LARGE],
  413: ["rejected", "the request is too large for", TOO_LARGE],
  429: ["server_error", "too many requests to", "Try again later."],
};

export function describeStatus(
  status: number,
  headers: Headers,
  url: string,
  serverReason: string,
): GitsnapError {
  const transient = status === 408 || status === 429 || (status >= 500 && status !== 501);
  const [code, problem, hint] = STATUSES[status === 410 ? 404 : status] ??
    ["server_error", "the request failed at", transient ? "Try again later." : undefined];
  const retryAfter = parseRetryAfter(headers.get("retry-after"));
  return new TransportError(code, `${problem} '${url}' (HTTP ${status})${serverReason}`, {
    hint: retryAfter ? `The server asks for a wait of ${retryAfter} s.` : hint,
    data: { url, status },
    // A gateway may report a failure though the server behind it did the work.
    facts: { transient, retryAfter, unclear: status < 500 ? false : undefined },
  });
}

/** Seconds, or a date. */
function parseRetryAfter(value: string | null): number | undefined {
  if (value === null) return undefined;
  const seconds = /^\d+$/.test(value) ? Number(value) : (Date.parse(value) - Date.now()) / 1000;
  return seconds > 0 ? Math.ceil(seconds) : undefined;
}

/** The server's own explanation, if it is plain text, as lines to add to a message. */
export async function readReason(
  { headers, body }: { headers: Headers; body: AsyncIterable<Uint8Array> },
  mask: (text: string) => string,
): Promise<string> {
  if (mediaType(headers) !== "text/plain") return "";
  const parts: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of body) {
    parts.push(chunk);
    if ((length += chunk.length) > 2 * LONGEST_REASON) break;
  }
  return asRemoteLines(mask(decodeText(concatBytes(parts))));
}

/** The start of a server's text, as `remote:` lines to add to a message. */
export function asRemoteLines(said: string): string {
  const text = said.slice(0, LONGEST_REASON).trim();
  return text && `\n${printable(text.replaceAll("\r\n", "\n")).replace(/^/gm, "remote: ")}`;
}

export function mediaType(headers: Headers): string {
  return (headers.get("content-type") ?? "").split(";")[0].trim().toLowerCase();
}

/** The answer was a success, but not from a smart Git server. */
export function notSmart(headers: Headers, url: string): GitsnapError {
  const type = mediaType(headers);
  if (["", "text/plain", "application/octet-stream"].includes(type)) {
    const hint = "Check the URL. The server must run git-http-backend or the like.";
    return unsupported(`the dumb HTTP protocol, which '${url}' seems to speak,`, hint);
  }
  const what = type === "text/html" ? "an HTML page" : `'${printable(type)}'`;
  return new GitsnapError("protocol", `'${url}' is not a Git repository: it answers with ${what}`, {
    hint: "Use the repository's clone URL. A proxy or a sign-in page may be in the way.",
    data: { url },
  });
}

export function isUntrustedCertificate(error: Error): boolean {
  return /UnknownIssuer|BadSignature/.test(fullMessage(error));
}

/**
 * Whether `node:https` may do better. `fetch` never accepts a certificate that is marked as an
 * authority's, and does not tell why a proxy refused a tunnel.
 */
export function isBeyondFetch(error: Error): boolean {
  return /CaUsedAsEndEntity|unsuccessful tunnel/.test(fullMessage(error));
}

/** tinyproxy answers a wrong login with 401, as if it were the server. */
export function isProxyRefusal({ status, headers }: Response): boolean {
  return status === 407 || (status === 401 && /^tinyproxy\b/.test(headers.get("server") ?? ""));
}

/** The way out of each fault of a certificate, in the words of `fetch` and of `node:https`. */
const CERTIFICATE_HINTS: [RegExp, string][] = [
  [
    /not valid for name|NotValidForName|does not match/i,
    "Use a host name that the certificate lists in its subjectAltName, or have it made anew.",
  ],
  [/expired|not ?valid ?yet|not yet valid/i, "Check this machine's clock, or have it renewed."],
  [
    /CaUsedAsEndEntity/,
    "Through a SOCKS proxy, a self-signed certificate needs 'basicConstraints=CA:FALSE'.",
  ],
  [/UnsupportedCertVersion/, "Have it made anew as X.509 version 3, with a subjectAltName."],
  [
    /^/,
    "Name the file of its authority, or the certificate itself if it is self-signed, in " +
    "http.sslCAInfo or GIT_SSL_CAINFO.",
  ],
];

export function untrustedCertificate(
  host: string,
  reason: string,
  skipsChecks: boolean,
): GitsnapError {
  const [, hint] = CERTIFICATE_HINTS.find(([pattern]) => pattern.test(reason))!;
  if (skipsChecks) {
    const instead = `The certificate of ${host} must verify. ${hint}`;
    return unsupported("http.sslVerify=false (or GIT_SSL_NO_VERIFY)", instead);
  }
  const message = `the certificate of ${host} is not trusted: ${printable(reason)}`;
  return new TransportError("network", message, { hint, facts: { unclear: false } });
}

export function proxyLoginFailure(
  { url, basicAuth }: Proxy,
  data?: Record<string, unknown>,
): GitsnapError {
  const problem = basicAuth ? "refused the login" : "wants a login";
  return new TransportError("network", `the proxy ${url} ${problem}`, {
    hint: "Write http.proxy or https_proxy as http://user:password@host:port, percent-encoded. " +
      "Only Basic logins are spoken.",
    data,
    facts: { unclear: false },
  });
}

/** `fetch` tells its failures apart only in their text. */
export function describeFetchFailure(
  cause: Error,
  { host }: URL,
  proxy: Proxy | undefined,
  skipsChecks: boolean,
): GitsnapError {
  const text = fullMessage(cause);
  const certificate = /invalid peer certificate: ([^\n]*)/.exec(text)?.[1];
  if (certificate) return untrustedCertificate(host, certificate, skipsChecks);
  if (proxy && /proxy authentication required/i.test(text)) return proxyLoginFailure(proxy);
  const handshake = /received (fatal alert|corrupt message of type):? (\w+)/.exec(text);
  if (handshake) {
    return new GitsnapError("network", `cannot set up TLS with ${host}: ${handshake[2]}`, {
      hint: "Check that this port speaks HTTPS, and whether it wants an http.sslCert and sslKey.",
      cause,
    });
  }
  if (/Requests to port \d+ are blocked/.test(text)) {
    return new TransportError(
      "network",
      `cannot connect to ${host}: Deno blocks HTTP on that port`,
      {
        hint: "Check the port in the URL. A server that does use it needs another, or SSH.",
        facts: { unclear: false },
        cause,
      },
    );
  }
  if (!text.includes("(Connect)")) return connectionLost(cause);
  const reason = text.split("\n").at(-1)!.split(": ").at(-1)!.replace(/ \(os error \d+\)/, "");
  const route = proxy ? `${host} through the proxy ${proxy.url}` : host;
  return new TransportError("network", `cannot connect to ${route}: ${printable(reason)}`, {
    hint: `Check the URL, the network and ${
      proxy ? "the proxy's address and login" : "any proxy"
    }.`,
    facts: { unclear: false, transient: /reset|eof|timed out/i.test(reason) },
    cause,
  });
}

function fullMessage({ message, cause }: Error): string {
  return cause instanceof Error ? `${message}\n${fullMessage(cause)}` : message;
}
