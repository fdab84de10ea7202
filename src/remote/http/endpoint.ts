import { GitsnapError, unsupported } from "../../base/error.ts";
import { toByteCharacters } from "../../base/text.ts";
import type { Config, Settings } from "../../store/config/config.ts";
import { AGENT } from "../protocol/advertisement.ts";
import type { ConnectOptions, Service } from "../transport.ts";
import type { HttpUrl } from "../url.ts";
import { HttpClient, type HttpResponse, type Upload } from "./client.ts";
import { cookieHeader } from "./cookies.ts";
import { describeStatus, mediaType, notSmart, readReason } from "./errors.ts";
import { Login } from "./login.ts";
import type { RequestBody } from "./request_body.ts";
import { configForUrl } from "./url_config.ts";

/** An endpoint follows no redirect itself; its caller follows at most this many. */
export const MAX_REDIRECTS = 20;

export interface EndpointOptions extends ConnectOptions {
  service: Service;
  /** The value for `Git-Protocol`. */
  protocol: string | undefined;
  /** A redirect led here from another origin. */
  isCrossOrigin: boolean;
}

/** A request that is not part of Git's own protocol, such as one of Git LFS. */
export interface PlainRequest {
  method: string;
  headers: Record<string, string>;
  body?: Upload;
  /** Its URL or headers hold a login already, so none is added. */
  isAuthenticated: boolean;
}

/** A repository at one URL, with the client, headers and login that belong to it and no other. */
export class Endpoint implements Disposable {
  readonly url: HttpUrl;
  readonly options: EndpointOptions;
  /** The `http.*` settings for this URL. */
  readonly config: Config;
  readonly #headers: Headers;
  readonly #login: Login;
  readonly #client: HttpClient;
  #loginsRefused = 0;
  /** Whether another login followed the nth. Requests that run in parallel share one search. */
  readonly #nextLogins = new Map<number, Promise<boolean>>();

  constructor(settings: Settings, url: HttpUrl, options: EndpointOptions) {
    const { service, protocol, isCrossOrigin, remote } = options;
    const requestTarget = { url: new URL(url.base), username: url.username, isCrossOrigin };
    this.url = url;
    this.options = options;
    this.config = configForUrl(settings, "http", requestTarget);
    if (this.config.string("http.curloptResolve")) throw unsupported("http.curloptResolve");
    const agent = settings.context.env.GIT_HTTP_USER_AGENT ?? this.config.string("http.userAgent");
    this.#headers = parseHeaders([
      `User-Agent: ${agent ?? AGENT}`,
      ...protocol ? [`Git-Protocol: ${protocol}`] : [],
      ...cookieHeader(settings.context, this.config, requestTarget.url),
      ...this.config.resettableList("http.extraHeader"),
    ]);
    const header = this.#headers.get("authorization") ?? undefined;
    const given = { inUrl: url, inOptions: options, header };
    this.#headers.delete("authorization");
    this.#login = new Login(settings, requestTarget, given, service === "git-receive-pack");
    this.#client = new HttpClient(settings, this.config, requestTarget.url, remote);
  }

  get isAnonymous(): boolean {
    return this.#login.header === undefined;
  }

  /**
   * Posts `body` to the service, or without one gets its advertisement, logging in when the server
   * asks. Returns a smart server's answer, or where the repository has moved to.
   */
  async send(body?: RequestBody): Promise<HttpResponse | URL> {
    const { service } = this.options;
    const target = `${this.url.base}/${body ? service : `info/refs?service=${service}`}`;
    const expected = `application/x-${service}-${body ? "result" : "advertisement"}`;
    const proactiveAuth = this.config.choice("http.proactiveAuth", ["none", "basic", "auto"]) ??
      "none";
    if (
      proactiveAuth !== "none" && this.isAnonymous &&
      this.config.choice("http.emptyAuth", ["true", "false", "auto"]) !== "true"
    ) {
      await this.#login.next();
    }
    while (true) {
      using held = new DisposableStack();
      const answer = held.use(await this.#client.send(target, this.#headersFor(body), body));
      const { status, headers } = answer;
      if (status === 200 && mediaType(headers) === expected) {
        await this.#login.accepted();
        held.move();
        return answer;
      }
      if (status === 200) throw notSmart(headers, this.url.base);
      const isRedirect = status >= 300 && status < 400 && headers.has("location");
      const location = isRedirect ? URL.parse(headers.get("location")!, target) : null;
      if (location?.pathname.endsWith(body ? `/${service}` : "/info/refs")) return location;
      const serverReason = await readReason(answer, (text) => this.#login.mask(text));
      // Some hosts show a sign-in page, or send us to one; some hide what is private.
      const wantsLogin = status === 401 || status === 203 || isRedirect;
      const mayWantLogin = (status === 403 || status === 404) && this.#login.isTentative;
      if ((wantsLogin || mayWantLogin) && await this.#login.next(headers)) continue;
      if (!wantsLogin) throw describeStatus(status, headers, this.url.base, serverReason);
      throw this.#login.failure(
        location ? ` (it redirects to a page at ${location.host})` : serverReason,
      );
    }
  }

  /** Sends a request to `url`, on this origin, and returns the answer to the last login tried. */
  async request(url: string, request: PlainRequest): Promise<HttpResponse> {
    const { method, body, isAuthenticated } = request;
    while (true) {
      const login = isAuthenticated ? undefined : this.#login.header;
      const attempt = this.#loginsRefused;
      const headers = new Headers(this.#headers);
      if (login) headers.set("authorization", login);
      for (const [name, value] of Object.entries(request.headers)) headers.set(name, value);
      using held = new DisposableStack();
      const answer = held.use(
        await (body
          ? this.#client.upload(url, headers, body, method)
          : this.#client.send(url, headers, undefined, method)),
      );
      const { status } = answer;
      if (!isAuthenticated && status < 300) await this.#login.accepted();
      const mayWantLogin = (status === 403 || status === 404) && this.#login.isTentative;
      if (!isAuthenticated && (status === 401 || mayWantLogin)) {
        const search = () => this.#nextLogin(answer.headers);
        if (await this.#nextLogins.getOrInsertComputed(attempt, search)) continue;
      }
      held.move();
      return answer;
    }
  }

  /** The error for a 401 that `request` returned. */
  loginFailure(serverReason: string): GitsnapError {
    return this.#login.failure(serverReason);
  }

  /** Takes the login out of a server's text. */
  mask(text: string): string {
    return this.#login.mask(text);
  }

  [Symbol.dispose](): void {
    this.#client[Symbol.dispose]();
  }

  async #nextLogin(refusal: Headers): Promise<boolean> {
    const isFound = await this.#login.next(refusal);
    if (isFound) this.#loginsRefused++;
    return isFound;
  }

  #headersFor(body: RequestBody | undefined): Headers {
    const headers = new Headers(this.#headers);
    const { header } = this.#login;
    if (header) headers.set("authorization", header);
    if (body) {
      headers.set("content-type", `application/x-${this.options.service}-request`);
      headers.set("accept", `application/x-${this.options.service}-result`);
    } else headers.set("pragma", "no-cache");
    return headers;
  }
}

/** Of several `Authorization` or `User-Agent` lines the last counts, since hosts refuse two. */
function parseHeaders(lines: readonly string[]): Headers {
  const headers = new Headers();
  for (const line of lines) {
    const [, name, value] = /^([\w!#$%&'*+.^`|~-]+):((?:\t|\P{Cc})*)$/u.exec(line.trim()) ?? [];
    if (name === undefined) {
      // The line is not shown: it is likely to hold a secret.
      throw new GitsnapError("bad_config", "bad value for http.extraHeader or http.userAgent", {
        hint: "A header is one line, of the form 'Name: value'.",
      });
    }
    if (/^(authorization|user-agent)$/i.test(name)) headers.delete(name);
    headers.append(name, toByteCharacters(value));
  }
  return headers;
}
