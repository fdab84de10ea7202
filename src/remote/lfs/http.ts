/** The HTTP requests of Git LFS. They go to several origins, and each gets only its own login. */
import { concatBytes } from "../../base/bytes.ts";
import { GitsnapError } from "../../base/error.ts";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import { decodeText, encodeText } from "../../base/text.ts";
import { type Action, parseErrorMessage } from "../../format/lfs/batch.ts";
import type { Settings } from "../../store/config/config.ts";
import type { HttpResponse, Upload } from "../http/client.ts";
import { Endpoint, MAX_REDIRECTS, type PlainRequest } from "../http/endpoint.ts";
import { asRemoteLines, describeStatus, mediaType } from "../http/errors.ts";
import { TransportError } from "../retry.ts";
import { checkProtocolAllowed } from "../transport.ts";
import { type HttpUrl, parseRemoteUrl, type RemoteUrl } from "../url.ts";
import { type LfsLocation, originOf } from "./discovery.ts";
import type { LfsRemote, Operation } from "./types.ts";

const LFS_JSON = "application/vnd.git-lfs+json";
/** These describe the connection and the body's framing, which the client decides. */
const FRAMING_HEADERS = ["host", "connection", "content-length", "transfer-encoding"];

export class LfsHttp implements Disposable {
  readonly #settings: Settings;
  readonly #remote: LfsRemote;
  readonly #location: LfsLocation;
  readonly #operation: Operation;
  readonly #endpoints = new Map<string, Endpoint>();
  /** The logins that servers gave us in actions. */
  readonly #secrets = new Set<string>();

  constructor(settings: Settings, remote: LfsRemote, location: LfsLocation, operation: Operation) {
    this.#settings = settings;
    this.#remote = remote;
    this.#location = location;
    this.#operation = operation;
  }

  get(action: Action, isAuthenticated: boolean): Promise<HttpResponse> {
    return this.#send(action, { method: "GET", headers: {}, isAuthenticated });
  }

  async put(action: Action, isAuthenticated: boolean, body: Upload): Promise<void> {
    const headers = { "content-type": "application/octet-stream" };
    using _answer = await this.#send(action, { method: "PUT", headers, body, isAuthenticated });
  }

  /** Posts JSON, and returns the text of the answer. */
  async post(action: Action, json: object): Promise<string> {
    const bytes = encodeText(JSON.stringify(json));
    using answer = await this.#send(action, {
      method: "POST",
      headers: { "accept": LFS_JSON, "content-type": LFS_JSON },
      body: { size: bytes.length, open: () => [bytes] },
      isAuthenticated: false,
    });
    return await readText(answer);
  }

  /** Takes the logins out of a server's text, in case they are echoed. */
  mask(text: string): string {
    for (const endpoint of this.#endpoints.values()) text = endpoint.mask(text);
    for (const secret of this.#secrets) text = text.replaceAll(secret, "***");
    return text;
  }

  [Symbol.dispose](): void {
    for (const endpoint of this.#endpoints.values()) endpoint[Symbol.dispose]();
  }

  async #send(action: Action, request: PlainRequest): Promise<HttpResponse> {
    const given = Object.entries(action.headers).filter(([key]) => !FRAMING_HEADERS.includes(key));
    const secret = action.headers.authorization?.split(" ").at(-1);
    if (secret) this.#secrets.add(secret);
    let { url } = action;
    for (let redirects = 0;; redirects++) {
      enforceLimit("the number of redirects", redirects, MAX_REDIRECTS);
      const isOwnOrigin = url.origin === action.url.origin;
      const headers = { ...request.headers, ...isOwnOrigin && Object.fromEntries(given) };
      const isAuthenticated = request.isAuthenticated || "authorization" in headers;
      using held = new DisposableStack();
      const answer = held.use(
        await this.#endpointFor(url).request(url.href, { ...request, headers, isAuthenticated }),
      );
      if (answer.status >= 200 && answer.status < 300) {
        held.move();
        return answer;
      }
      const location = answer.status < 400 && answer.headers.get("location");
      const next = location && URL.parse(location, url);
      if (!next) throw await this.#failure(answer, url, isAuthenticated);
      if (next.protocol !== "https:" && next.protocol !== url.protocol) {
        const message = `refusing the redirect to '${next.origin}': it is less secure`;
        throw new GitsnapError("protocol", message, { hint: "Ask the LFS server's owner." });
      }
      url = next;
    }
  }

  /** The settings and credential helpers of the Git remote's URL serve its whole origin. */
  #endpointFor({ origin, protocol }: URL): Endpoint {
    return this.#endpoints.getOrInsertComputed(origin, () => {
      checkProtocolAllowed(this.#settings, protocol.slice(0, -1));
      const { url: api, loginOrigin } = this.#location;
      const isHere = (url: RemoteUrl): url is HttpUrl =>
        url.kind === "http" && originOf(url) === origin;
      const known = [api, parseRemoteUrl(this.#remote.url)].filter(isHere);
      const url = known.find(({ password }) => password) ?? known.at(-1) ??
        { kind: "http", base: origin, username: undefined, password: undefined };
      return new Endpoint(this.#settings, url, {
        ...this.#remote,
        service: this.#operation === "upload" ? "git-receive-pack" : "git-upload-pack",
        protocol: undefined,
        isCrossOrigin: origin !== loginOrigin,
      });
    });
  }

  async #failure(answer: HttpResponse, url: URL, isAuthenticated: boolean): Promise<GitsnapError> {
    const { status, headers } = answer;
    const type = mediaType(headers);
    const body = type.endsWith("json") || type === "text/plain" ? await readText(answer) : "";
    const reason = asRemoteLines(this.mask(type === "text/plain" ? body : parseErrorMessage(body)));
    if (status === 401 && !isAuthenticated) return this.#endpointFor(url).loginFailure(reason);
    // The query of an action's URL is often its login.
    const shown = url.origin + url.pathname;
    const error = describeStatus(status === 401 ? 403 : status, headers, shown, reason);
    const message = `the LFS request to '${shown}' failed (HTTP ${status})${reason}`;
    const isOverQuota = status === 507 || status === 509;
    const hint = isOverQuota || status === 413
      ? "The server limits the size, storage or traffic of LFS objects."
      : error.code === "remote_not_found"
      ? "Check that the server has Git LFS turned on, and the setting lfs.url."
      : error.hint;
    const facts = { ...TransportError.factsOf(error), ...isOverQuota && { transient: false } };
    return new TransportError(error.code, message, { hint, data: { url: shown, status }, facts });
  }
}

async function readText({ body }: HttpResponse): Promise<string> {
  const parts: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of body) {
    enforceLimit("the size of the LFS server's answer", length += chunk.length, LIMITS.textFile);
    parts.push(chunk);
  }
  return decodeText(concatBytes(parts));
}
