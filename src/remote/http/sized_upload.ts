/**
 * Streams a request body with a Content-Length. `fetch` sends every stream in chunks, which object
 * stores such as S3 refuse, so this one request goes through `node:http`.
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
import type { Proxy } from "./proxy.ts";

export interface SizedRequest {
  method: string;
  headers: Headers;
  size: number;
  content: Chunks;
  /** An HTTP or HTTPS proxy. */
  proxy: Proxy | undefined;
  certificates: Certificates;
  signal: AbortSignal;
}

/** Only the start of the answer's body is kept, which is enough for a reason. */
const LONGEST_ANSWER = 64 * 1024;

export async function sendSized(url: URL, request: SizedRequest): Promise<Response> {
  const { method, size, content, proxy, certificates: { caCerts, cert, key }, signal } = request;
  const isSecure = url.protocol === "https:";
  const http = process.getBuiltinModule(
    isSecure ? "node:https" : "node:http",
  ) as typeof import("node:https");
  const tls = isSecure &&
    { ca: [...process.getBuiltinModule("node:tls").rootCertificates, ...caCerts], cert, key };
  const proxyEnv = proxy && { [isSecure ? "HTTPS_PROXY" : "HTTP_PROXY"]: withLogin(proxy) };
  const agent = new http.Agent({ ...tls, ...proxyEnv && { proxyEnv } });
  const headers = { ...Object.fromEntries(request.headers), "content-length": size };
  try {
    const outgoing = http.request(url, { method, headers, agent, signal });
    const answered = new Promise<IncomingMessage>((resolve, reject) =>
      outgoing.on("response", resolve).on("error", reject)
    ).then(toResponse);
    const writing = (async () => {
      for await (const chunk of content) {
        if (outgoing.destroyed) return;
        await new Promise((resume) => outgoing.write(chunk, resume));
      }
      outgoing.end();
    })();
    // A server that refuses the request may answer before it has the whole body.
    return await Promise.race([answered, writing.then(() => answered)]);
  } catch (cause) {
    if (cause instanceof GitsnapError || isNotCapableError(cause)) throw cause;
    const { message, code = "" } = cause as Error & { code?: string };
    throw new TransportError("network", `cannot upload to ${url.host}: ${printable(message)}`, {
      hint: "Check the network, any proxy, and for a private authority http.sslCAInfo.",
      facts: { transient: /^(ECONNRESET|EPIPE|ETIMEDOUT|ECONNABORTED)$/.test(code) },
    });
  } finally {
    agent.destroy();
  }
}

function withLogin({ url, basicAuth }: Proxy): string {
  if (!basicAuth) return url;
  const login = [basicAuth.username, basicAuth.password].map(encodeURIComponent).join(":");
  return url.replace("://", () => `://${login}@`);
}

async function toResponse(incoming: IncomingMessage): Promise<Response> {
  const parts: Uint8Array<ArrayBuffer>[] = [];
  let length = 0;
  for await (const chunk of incoming) {
    parts.push(chunk);
    if ((length += chunk.length) > LONGEST_ANSWER) break;
  }
  const headers = Object.entries(incoming.headers).map(([name, value]) => [name, `${value}`]);
  return new Response(length > 0 ? new Blob(parts) : null, {
    status: incoming.statusCode,
    headers,
  });
}
