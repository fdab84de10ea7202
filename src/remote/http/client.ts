/** One HTTP exchange: through the right proxy, trusting the right authorities, never hanging. */
import { type Chunks, collectBytes, unshared } from "../../base/bytes.ts";
import { GitsnapError } from "../../base/error.ts";
import { parseInteger } from "../../format/config/parse.ts";
import type { Config, Settings } from "../../store/config/config.ts";
import type { Context, ContextOptions } from "../../system/context.ts";
import { isNotCapableError } from "../../system/errors.ts";
import { createClient, type FetchClient } from "../../system/http_client.ts";
import { connectionLost } from "../retry.ts";
import { StallGuard } from "../stall.ts";
import { type Certificates, configuredCertificates, systemCertificates } from "./certificates.ts";
import {
  describeFetchFailure,
  isBeyondFetch,
  isProxyRefusal,
  isUntrustedCertificate,
  proxyLoginFailure,
} from "./errors.ts";
import { chooseProxy, type Proxy } from "./proxy.ts";
import type { RequestBody } from "./request_body.ts";

/** The upload of a body that is no stream cannot be watched, so it gets time at this many bytes/s. */
const SLOWEST_UPLOAD = 32 * 1024;

/** A larger `Upload` is streamed. Several may be under way, and `fetch` holds each three times. */
const LARGEST_WHOLE_UPLOAD = 1024 * 1024;

/** A caller's `fetch` sends a stream in chunks, which S3 refuses, so more is held whole for it. */
const LARGEST_WHOLE_FOR_OWN_FETCH = 64 * 1024 * 1024;

/** A request body of a known size, which `open` gives anew for each attempt. */
export interface Upload {
  size: number;
  open(): Chunks;
}

/** A response. Hold it with `using`, which drops what was not read. */
export interface HttpResponse extends Disposable {
  status: number;
  headers: Headers;
  body: AsyncIterable<Uint8Array>;
}

export class HttpClient implements Disposable {
  readonly #context: Context;
  readonly #http: Config;
  readonly #url: URL;
  readonly #guard: StallGuard;
  readonly #proxy: Proxy | undefined;
  readonly #certificates: Certificates;
  /** With the caller's own `fetch`, no request may go around it through `node:https`. */
  readonly #ownFetch: ContextOptions["fetch"];
  readonly #open = new DisposableStack();
  #client: FetchClient;
  #trustsSystem = false;
  /** `fetch` has failed in a way that `node:https` does not. */
  #needsNode = false;

  /** `http` is the config for `url`. */
  constructor({ context, config }: Settings, http: Config, url: URL, remote?: string) {
    const ownProxy = remote === undefined ? undefined : config.string(`remote.${remote}.proxy`);
    const lowSpeedTime = parseInteger(context.env.GIT_HTTP_LOW_SPEED_TIME ?? "") ??
      http.integer("http.lowSpeedTime");
    this.#context = context;
    if (typeof context.options.fetch === "function") this.#ownFetch = context.options.fetch;
    this.#http = http;
    this.#url = url;
    this.#guard = new StallGuard({ config, context }, lowSpeedTime);
    this.#proxy = chooseProxy(context, url, ownProxy ?? http.string("http.proxy"));
    this.#certificates = [url.href, this.#proxy?.url].some((to) => to?.startsWith("https:"))
      ? configuredCertificates(context, http)
      : { caCerts: [] };
    this.#client = this.#createClient([]);
  }

  /** By default a POST if there is a body, else a GET. Redirects are left to the caller. */
  async send(
    url: string,
    headers: Headers,
    body?: RequestBody,
    method: string = body ? "POST" : "GET",
  ): Promise<HttpResponse> {
    const content = body?.open((bytes) => this.#uploaded(bytes, body.size));
    if (this.#needsNode) {
      const open = () => content instanceof Uint8Array ? inPieces(content) : content!;
      return await this.#sendThroughNode(url, headers, body && { size: body.size, open }, method);
    }
    const aborter = new AbortController();
    const { signal } = this.#context;
    try {
      const init: RequestInit & { client: FetchClient } = {
        method,
        headers,
        body: content,
        redirect: "manual",
        client: this.#client,
        signal: signal ? AbortSignal.any([signal, aborter.signal]) : aborter.signal,
      };
      const sending = Promise.resolve((this.#ownFetch ?? fetch)(url, init));
      const allowance = content instanceof Uint8Array ? content.length / SLOWEST_UPLOAD : 0;
      return this.#received(await this.#guard.wait(sending, allowance));
    } catch (error) {
      aborter.abort();
      await this.#context.checkpoint();
      if (!(error instanceof TypeError)) throw error;
      const needsNode = isBeyondFetch(error) && this.#canUseNode;
      this.#needsNode ||= needsNode;
      if (needsNode || (isUntrustedCertificate(error) && this.#trustSystem())) {
        return this.send(url, headers, body, method);
      }
      throw describeFetchFailure(error, this.#url, this.#proxy, this.#skipsChecks);
    }
  }

  /** As `send`, with a Content-Length however large the body is, where `node:https` can be used. */
  async upload(url: string, headers: Headers, body: Upload, method: string): Promise<HttpResponse> {
    const { size } = body;
    if (size <= (this.#ownFetch ? LARGEST_WHOLE_FOR_OWN_FETCH : LARGEST_WHOLE_UPLOAD)) {
      const bytes = unshared(await collectBytes(body.open()));
      return await this.send(url, headers, { size, open: () => bytes }, method);
    }
    if (!this.#canUseNode) {
      const open = () => ReadableStream.from(this.#watched(body.open()));
      return await this.send(url, headers, { size, open }, method);
    }
    return await this.#sendThroughNode(url, headers, body, method);
  }

  [Symbol.dispose](): void {
    this.#open.dispose();
  }

  get #canUseNode(): boolean {
    return !this.#ownFetch && !this.#proxy?.url.startsWith("socks");
  }

  get #skipsChecks(): boolean {
    return this.#context.env.GIT_SSL_NO_VERIFY !== undefined ||
      this.#http.boolean("http.sslVerify") === false;
  }

  async #sendThroughNode(
    url: string,
    headers: Headers,
    body: Upload | undefined,
    method: string,
  ): Promise<HttpResponse> {
    const { sendThroughNode } = await import("./node_request.ts");
    const caCerts = [...this.#certificates.caCerts, ...systemCertificates(this.#context)];
    const aborter = new AbortController();
    const { signal } = this.#context;
    const sending = sendThroughNode(new URL(url), {
      method,
      headers,
      body: body && { size: body.size, content: this.#watched(body.open()) },
      proxy: this.#proxy,
      certificates: { ...this.#certificates, caCerts },
      skipsChecks: this.#skipsChecks,
      signal: signal ? AbortSignal.any([signal, aborter.signal]) : aborter.signal,
    });
    try {
      return this.#received(await this.#guard.wait(sending), aborter);
    } catch (error) {
      aborter.abort();
      await this.#context.checkpoint();
      throw error;
    }
  }

  #received(response: Response, aborter?: AbortController): HttpResponse {
    const { status, headers, body } = response;
    const reader = body?.getReader();
    const drop = () => {
      reader?.cancel().catch(() => {});
      aborter?.abort();
    };
    if (this.#proxy && isProxyRefusal(response)) {
      drop();
      throw proxyLoginFailure(this.#proxy, { url: this.#url.href, status });
    }
    return { status, headers, body: this.#read(reader), [Symbol.dispose]: drop };
  }

  async *#watched(content: Chunks): AsyncGenerator<Uint8Array> {
    for await (const chunk of content) {
      yield chunk;
      this.#guard.touch();
    }
  }

  async *#read(reader?: ReadableStreamDefaultReader<Uint8Array>): AsyncGenerator<Uint8Array> {
    while (reader) {
      try {
        const { done, value } = await this.#guard.wait(reader.read());
        if (done) return;
        yield value;
      } catch (error) {
        await this.#context.checkpoint();
        throw error instanceof GitsnapError ? error : connectionLost(error);
      }
    }
  }

  #uploaded(bytes: number, size: number): void {
    this.#guard.touch();
    const [done, total] = [bytes, size].map((count) => Math.ceil(count / 1024));
    this.#context.progress({ phase: "Uploading", done, total, bytes });
  }

  /** Adds the system's authorities, once. Returns whether another try is worth it. */
  #trustSystem(): boolean {
    const more = this.#trustsSystem ? [] : systemCertificates(this.#context);
    this.#trustsSystem = true;
    if (more.length === 0) return false;
    this.#client = this.#createClient(more);
    return true;
  }

  #createClient(moreAuthorities: readonly string[]): FetchClient {
    try {
      return this.#open.use(createClient({
        ...this.#certificates,
        caCerts: [...this.#certificates.caCerts, ...moreAuthorities],
        proxy: this.#proxy,
        http2: this.#http.string("http.version") !== "HTTP/1.1",
      }));
    } catch (cause) {
      if (isNotCapableError(cause) || !(cause instanceof Error)) throw cause;
      throw new GitsnapError("bad_config", `cannot set up HTTPS: ${cause.message}`, {
        hint: "Check the files in http.sslCAInfo, http.sslCert and http.sslKey (not encrypted).",
        cause,
      });
    }
  }
}

/** Each piece that leaves shows that a slow upload has not stalled. */
function* inPieces(bytes: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += SLOWEST_UPLOAD) {
    yield bytes.subarray(at, at + SLOWEST_UPLOAD);
  }
}
