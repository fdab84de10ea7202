/** Real `git http-backend` on loopback, with a login, a log, and any host's quirks on top. */
import { httpBackend } from "../../scripts/lib/http_backend.ts";
import { collectBytes } from "../../src/base/bytes.ts";
import { decodeText } from "../../src/base/text.ts";
import type { Dir } from "./sandbox.ts";

/**
 * Hold it with `await using`. Options, which can be changed later through `server.options`:
 *
 * - `login: { username, password }` is then needed for every request; without `username`, any goes.
 * - `modes`: functions `(request, next) => Response` round the backend, as those in `hosts.ts`.
 *   `request` is `{ method, url, headers, body, text, service, isPush }`, and `next()` passes it on.
 * - `tls: { cert, key }` serves HTTPS.
 * - `streams: true` passes request bodies on without holding them, so without `body` and `text`.
 */
export class GitServer {
  /** Each request as above, with `status`, `bytesIn`, `bytesOut` and its body's `longestPause`. */
  requests = [];
  root: Dir;
  origin: string;
  #server;

  constructor(box: Dir, public options = {}) {
    this.root = box.dir(`server-${crypto.randomUUID().slice(0, 8)}`);
    this.#server = Deno.serve(
      { hostname: "127.0.0.1", port: 0, onListen() {}, ...options.tls },
      (request) => this.#handle(request),
    );
    this.origin = `${options.tls ? "https" : "http"}://127.0.0.1:${this.#server.addr.port}`;
  }

  /** A bare repository, empty or cloned `from` a Dir, that allows filters. It has a `url`. */
  async repo(name = "repo.git", { from = undefined, flags = "" } = {}) {
    const make = from ? `clone -q --bare '${from.path}'` : "init -q --bare";
    await this.root.sh(`
      git ${make} --template= ${flags} '${name}'
      printf '[uploadpack]\\n\\tallowFilter = true\\n\\tallowAnySHA1InWant = true\\n' >> '${name}/config'
    `);
    return Object.assign(this.root.dir(name), { url: this.url(name) });
  }

  url(name = "repo.git") {
    return `${this.origin}/${name}`;
  }

  /** The URL with the server's login in it. */
  urlWithLogin(name = "repo.git") {
    const { username = "user", password } = this.options.login;
    const login = [username, password].map(encodeURIComponent).join(":");
    return this.url(name).replace("://", `://${login}@`);
  }

  /** The bytes of all bodies so far, in both directions. Empty `requests` to start again. */
  get bytes() {
    return this.requests.reduce((sum, { bytesIn, bytesOut }) => sum + bytesIn + bytesOut, 0);
  }

  async #handle(incoming) {
    const url = new URL(incoming.url);
    const service = /git-(upload|receive)-pack/.exec(url.href)?.[0];
    const request = {
      method: incoming.method,
      url,
      headers: new Headers(incoming.headers),
      service,
      isPush: incoming.method === "POST" && service === "git-receive-pack",
      bytesIn: 0,
      bytesOut: 0,
    };
    this.requests.push(request);
    request.body = incoming.body?.pipeThrough(counter(request, "bytesIn"));
    if (!this.options.streams) {
      request.body &&= await collectBytes(request.body);
      request.text = decodeText(request.body?.subarray(0, 1 << 16) ?? new Uint8Array());
    }
    const modes = this.options.modes ?? [];
    const step = (i) =>
      i < modes.length ? modes[i](request, () => step(i + 1)) : this.#serve(request);
    const response = await step(0);
    request.status = response.status;
    return new Response(response.body?.pipeThrough(counter(request, "bytesOut")), response);
  }

  #serve({ method, url, headers, body }) {
    const { login } = this.options;
    const given = basicLogin(headers);
    const isAllowed = !login ||
      (given?.password === login.password && (login.username ?? given.username) === given.username);
    if (!isAllowed) return unauthorized();
    return httpBackend(new Request(url, { method, headers, body }), this.root.path, this.root.env);
  }

  [Symbol.asyncDispose]() {
    return this.#server.shutdown();
  }
}

export function unauthorized() {
  const headers = { "www-authenticate": 'Basic realm="test"', "content-type": "text/plain" };
  return new Response("Bad credentials\n", { status: 401, headers });
}

/** The `{ username, password }` in a request's headers, if any. */
export function basicLogin(headers) {
  const encoded = /^basic (\S+)$/i.exec(headers.get("authorization") ?? "")?.[1];
  if (!encoded) return undefined;
  const [username, password] = decodeText(Uint8Array.fromBase64(encoded)).split(/:(.*)/s);
  return { username, password };
}

function counter(request, field) {
  let last = performance.now();
  return new TransformStream({
    transform(chunk, controller) {
      request[field] += chunk.length;
      if (field === "bytesIn") {
        request.longestPause = Math.max(request.longestPause ?? 0, performance.now() - last);
      }
      last = performance.now();
      controller.enqueue(chunk);
    },
  });
}
