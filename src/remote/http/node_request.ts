/**
 * A request through `node:http`, for the two things that `fetch` cannot do. It sends every stream
 * in chunks, which object stores such as S3 refuse. And it rejects a server whose certificate is
 * its own authority, as `openssl req -x509` makes them, even when that very one is trusted.
 * This way also learns the status with which a proxy refuses a tunnel.
 *
 * @module
 */
import type { IncomingMessage } from "node:http";
import type { Chunks } from "../../base/bytes.ts";
import { GitsnapError } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import { isNotCapableError } from "../../system/errors.ts";
import { TransportError } from "../retry.ts";
import type { Certificates } from "./certificates.ts";
import { proxyLoginFailure, untrustedCertificate } from "./errors.ts";
import type { Proxy } from "./proxy.ts";

export interface NodeRequest {
  method: string;
  headers: Headers;
  body: { size: number; content: Chunks } | undefined;
  /** An HTTP or HTTPS proxy. */
  proxy: Proxy | undefined;
  certificates: Certificates;
  /** The user asked for certificates to go unchecked, which only changes the error. */
  skipsChecks: boolean;
  /** Ends the exchange and closes its connection. The caller must abort it in the end. */
  signal: AbortSignal;
}

export async function sendThroughNode(url: URL, request: NodeRequest): Promise<Response> {
  const { method, body, proxy, certificates: { caCerts, cert, key }, signal } = request;
  const isSecure = url.protocol === "https:";
  const http = process.getBuiltinModule(
    isSecure ? "node:https" : "node:http",
  ) as typeof import("node:https");
  const tls = isSecure && {
    ca: [...process.getBuiltinModule("node:tls").rootCertificates, ...caCerts],
    cert,
    key,
    // Else a variable that is meant for Node turns the checks off.
    rejectUnauthorized: true,
  };
  const proxyEnv = proxy && { [isSecure ? "HTTPS_PROXY" : "HTTP_PROXY"]: withLogin(proxy) };
  const agent = new http.Agent({ ...tls, ...proxyEnv && { proxyEnv } });
  signal.addEventListener("abort", () => agent.destroy());
  const headers = {
    ...Object.fromEntries(request.headers),
    ...body && { "content-length": body.size },
  };
  try {
    const outgoing = http.request(url, { method, headers, agent, signal });
    const answered = new Promise<IncomingMessage>((resolve, reject) =>
      outgoing.on("response", resolve).on("error", reject)
    ).then(toResponse);
    const writing = (async () => {
      for await (const chunk of body?.content ?? []) {
        if (outgoing.destroyed) return;
        await new Promise((resume) => outgoing.write(chunk, resume));
      }
      outgoing.end();
    })();
    // A server that refuses the request may answer before it has the whole body.
    return await Promise.race([answered, writing.then(() => answered)]);
  } catch (cause) {
    if (cause instanceof GitsnapError || isNotCapableError(cause)) throw cause;
    throw describeFailure(cause as Error, url, request);
  }
}

function describeFailure(
  { message, code = "", statusCode }: Error & { code?: string; statusCode?: number },
  { host }: URL,
  { proxy, skipsChecks }: NodeRequest,
): GitsnapError {
  if (proxy && (statusCode === 407 || statusCode === 401)) return proxyLoginFailure(proxy);
  // The message of a proxy's failure quotes its URL, with the login.
  if (proxy && code.startsWith("ERR_PROXY")) {
    const route = `${host} through the proxy ${proxy.url}`;
    const reason = statusCode ? `it answers HTTP ${statusCode}` : "it opens no tunnel";
    return new TransportError("network", `cannot connect to ${route}: ${reason}`, {
      hint: "Check the URL, and that the proxy allows this host and port.",
      facts: { unclear: false },
    });
  }
  if (/CERT|UNABLE_TO_VERIFY/.test(code)) return untrustedCertificate(host, message, skipsChecks);
  return new TransportError("network", `the request to ${host} failed: ${printable(message)}`, {
    hint: "Check the network, and any proxy.",
    facts: { transient: /^(ECONNRESET|EPIPE|ETIMEDOUT|ECONNABORTED)$/.test(code) },
  });
}

function withLogin({ url, basicAuth }: Proxy): string {
  if (!basicAuth) return url;
  const login = [basicAuth.username, basicAuth.password].map(encodeURIComponent).join(":");
  return url.replace("://", () => `://${login}@`);
}

function toResponse(incoming: IncomingMessage): Response {
  const status = incoming.statusCode!;
  const headers = Object.entries(incoming.headers).map(([name, value]) => [name, `${value}`]);
  // An abort comes as an event too, which must have a listener even if nobody reads the body.
  incoming.on("error", () => {});
  const body = [204, 205, 304].includes(status) ? null : ReadableStream.from<Uint8Array>(incoming);
  return new Response(body, { status, headers });
}
