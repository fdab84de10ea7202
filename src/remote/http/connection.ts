/**
 * Smart HTTP. The server keeps nothing between requests:
 *
 *     GET  <url>/info/refs?service=<service>     the advertisement
 *     POST <url>/<service>                       one request and its answer
 *
 * This file retries and follows redirects. Each URL gets an `endpoint.ts`, which adds headers
 * (`cookies.ts`) and a login by the settings for that URL (`url_config.ts`). `login.ts` chooses
 * among a token (`token_host.ts`), `netrc_login.ts` and the helpers (`credential_*.ts`).
 * `client.ts` sends a `request_body.ts`, with `proxy.ts` and `certificates.ts`, through `fetch` or
 * else `node_request.ts`. `errors.ts` words the failures.
 *
 * @module
 */
import type { Chunks } from "../../base/bytes.ts";
import type { GitsnapError } from "../../base/error.ts";
import { enforceLimit } from "../../base/limits.ts";
import { encodePackets, FLUSH } from "../../format/pkt_line.ts";
import type { Settings } from "../../store/config/config.ts";
import { Spool } from "../../system/spool.ts";
import { type Advertisement, readAdvertisement } from "../protocol/advertisement.ts";
import { PacketReader } from "../protocol/packet_reader.ts";
import { asUnclear, isTransient, isUnclear, TransportError, withRetries } from "../retry.ts";
import {
  checkProtocolAllowed,
  type Connection,
  type ConnectOptions,
  type Service,
} from "../transport.ts";
import type { HttpUrl } from "../url.ts";
import type { HttpResponse } from "./client.ts";
import { Endpoint, MAX_REDIRECTS } from "./endpoint.ts";
import { type RequestBody, spooledBody, wholeBody } from "./request_body.ts";

/** A body up to this size is cheap to send again when the server turns out to want a login. */
const SMALL_BODY = 1024 * 1024;

export async function connectHttp(
  settings: Settings,
  url: HttpUrl,
  service: Service,
  protocol: string | undefined,
  options: ConnectOptions,
): Promise<Connection> {
  const endpoint = new Endpoint(settings, url, {
    ...options,
    service,
    protocol,
    isCrossOrigin: false,
  });
  const connection = new HttpConnection(settings, endpoint);
  try {
    await withRetries(settings, () => connection.discover());
    return connection;
  } catch (error) {
    await connection[Symbol.asyncDispose]();
    throw error;
  }
}

class HttpConnection implements Connection {
  readonly isStateless = true;
  advertisement!: Advertisement;
  readonly #settings: Settings;
  #endpoint: Endpoint;

  constructor(settings: Settings, endpoint: Endpoint) {
    this.#settings = settings;
    this.#endpoint = endpoint;
  }

  async discover(): Promise<void> {
    const { context } = this.#settings;
    this.advertisement = await this.#exchange((reader) => readAdvertisement(reader, context));
  }

  async request<T>(
    content: Uint8Array | Chunks,
    read: (answer: PacketReader) => Promise<T>,
  ): Promise<T> {
    const { service, spoolDirectory } = this.#endpoint.options;
    const { context } = this.#settings;
    using spool = new Spool(context, spoolDirectory);
    const body = content instanceof Uint8Array
      ? wholeBody(content)
      : await spooledBody(context, spool, content);
    const exchange = () => this.#exchange(read, body);
    if (service === "git-upload-pack") return await withRetries(this.#settings, exchange);
    if (body.size > SMALL_BODY && this.#endpoint.isAnonymous) await this.#probeForLogin();
    return await withRetries(
      this.#settings,
      () => exchange().catch((error) => Promise.reject(asUnclear(error))),
      (error): error is GitsnapError => !isUnclear(error) && isTransient(error),
    );
  }

  [Symbol.asyncDispose](): Promise<void> {
    return Promise.resolve(this.#endpoint[Symbol.dispose]());
  }

  /** A server may advertise to anyone and want a login only for the POST. An empty one finds out. */
  async #probeForLogin(): Promise<void> {
    const probe = wholeBody(encodePackets([FLUSH]));
    await withRetries(this.#settings, () => this.#exchange(() => Promise.resolve(), probe));
  }

  async #exchange<T>(read: (answer: PacketReader) => Promise<T>, body?: RequestBody): Promise<T> {
    using answer = await this.#send(body);
    return await read(new PacketReader(answer.body));
  }

  async #send(body: RequestBody | undefined): Promise<HttpResponse> {
    for (let redirects = 0;; redirects++) {
      enforceLimit("the number of redirects", redirects, MAX_REDIRECTS);
      const answer = await this.#endpoint.send(body);
      if (!(answer instanceof URL)) return answer;
      this.#followRedirect(answer, body === undefined);
    }
  }

  /** Later requests go straight to the new place. A login stays behind if the origin changes. */
  #followRedirect({ origin, pathname, protocol }: URL, isFirstRequest: boolean): void {
    const { url, options, config } = this.#endpoint;
    const base = origin + pathname.replace(/\/(info\/refs|[^/]*)$/, "");
    const policy = config.choice("http.followRedirects", ["true", "false", "initial"]) ?? "initial";
    const isSafe = protocol === "https:" || (protocol === "http:" && url.base.startsWith("http:"));
    if (!isSafe || policy === "false" || (policy === "initial" && !isFirstRequest)) {
      const reason = isSafe ? `http.followRedirects is '${policy}'` : "it is less secure";
      throw new TransportError("protocol", `refusing the redirect to '${base}': ${reason}`, {
        hint: "If you trust the new URL, use it directly.",
        data: { url: base },
        facts: { unclear: false },
      });
    }
    checkProtocolAllowed(this.#settings, protocol.slice(0, -1));
    this.#settings.context.notice("warning", `redirecting to ${base}/`);
    const isCrossOrigin = options.isCrossOrigin || origin !== new URL(url.base).origin;
    const login = isCrossOrigin ? { username: undefined, password: undefined } : {};
    const moved = new Endpoint(this.#settings, { ...url, ...login, base }, {
      ...options,
      isCrossOrigin,
    });
    this.#endpoint[Symbol.dispose]();
    this.#endpoint = moved;
  }
}
