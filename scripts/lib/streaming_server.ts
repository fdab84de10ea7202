/** A loopback server for large uploads. Under `Deno.serve` they slow to a crawl. */
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { pipeline } from "node:stream/promises";

export interface StreamingServer extends AsyncDisposable {
  origin: string;
}

export async function serveStreaming(
  handle: (request: Request) => Promise<Response>,
): Promise<StreamingServer> {
  const server = createServer(async (incoming, outgoing) => {
    const { status, headers, body } = await handle(asRequest(incoming));
    outgoing.writeHead(status, Object.fromEntries(headers));
    // A client that hangs up reports that itself.
    await pipeline(body ?? [], outgoing).catch(() => {});
  });
  server.requestTimeout = server.keepAliveTimeout = 0;
  await new Promise<void>((resume) => server.listen(0, "127.0.0.1", resume));
  return {
    origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    [Symbol.asyncDispose]: () => server[Symbol.asyncDispose](),
  };
}

function asRequest(incoming: IncomingMessage): Request {
  const { method, headers, url } = incoming;
  const body = method !== "GET" ? ReadableStream.from<Uint8Array>(incoming) : undefined;
  return new Request(`http://127.0.0.1${url}`, { method, headers: headers as HeadersInit, body });
}
