/** A Git LFS server, written from the batch API's specification, as a mode of `GitServer`. */
import { createHash } from "node:crypto";
import { decodeText } from "../../src/base/text.ts";
import { Sandbox } from "./sandbox.ts";
import { basicLogin, GitServer } from "./server.ts";

const LFS_JSON = "application/vnd.git-lfs+json";

export const LFS_ATTRIBUTES = "*.bin filter=lfs diff=lfs merge=lfs -text\n";

export const sha256 = (content) => createHash("sha256").update(content).digest("hex");

export function pointerFor(content) {
  return `version https://git-lfs.github.com/spec/v1\noid sha256:${sha256(content)}\n` +
    `size ${content.length}\n`;
}

/** Where a git directory keeps `content`. */
export function lfsPath(content) {
  return sha256(content).replace(/^(..)(..)/, "lfs/objects/$1/$2/$1$2");
}

export function lfsJson(value, status = 200) {
  return Response.json(value, { status, headers: { "content-type": LFS_JSON } });
}

/**
 * A `GitServer` that has LFS too, with one store for all its repositories: `objects`, by id. Further
 * options:
 *
 * - `storage`: another `LfsServer`, to which transfers go with a ticket, as to an object store.
 * - `token`: an `Authorization` value that does as well as the login.
 * - `fault(request)`: may give a response in place of the right one.
 */
export class LfsServer extends GitServer {
  objects = new Map();

  constructor(box, options = {}) {
    super(box, options);
    options.modes = [
      async (request, next) => await this.options.fault?.(request) ?? next(),
      (request, next) => this.#answer(request) ?? next(),
    ];
  }

  hold(...contents) {
    for (const content of contents) this.objects.set(sha256(content), content);
  }

  #answer(request) {
    const [, route, oid] =
      /\/(info\/lfs\/objects\/batch|info\/lfs\/locks\/verify|verify|content)(?:\/(\w+))?$/
        .exec(request.url.pathname) ?? [];
    if (!route) return undefined;
    if (!this.#allows(request)) return lfsJson({ message: "Credentials needed" }, 401);
    if (route === "content") return this.#transfer(request, oid);
    if (route.endsWith("locks/verify")) return lfsJson({ message: "No locks here" }, 404);
    const isJson = ["accept", "content-type"].every((name) =>
      request.headers.get(name)?.startsWith(LFS_JSON)
    );
    if (!isJson) return lfsJson({ message: "Not the LFS media type" }, 406);
    const asked = JSON.parse(decodeText(request.body));
    const { objects } = this.options.storage ?? this;
    if (route === "verify") {
      return lfsJson({}, objects.get(asked.oid)?.length === asked.size ? 200 : 404);
    }
    return lfsJson({ objects: asked.objects.map((it) => this.#describe(asked.operation, it)) });
  }

  #allows({ headers }) {
    const { login, token } = this.options;
    return !login || headers.get("authorization") === token ||
      basicLogin(headers)?.password === login.password;
  }

  #describe(operation, { oid, size }) {
    const { storage, token } = this.options;
    const isHeld = (storage ?? this).objects.has(oid);
    if (operation === "download" && !isHeld) {
      return { oid, size, error: { code: 404, message: "Object does not exist" } };
    }
    if (operation === "upload" && isHeld) return { oid, size };
    const own = token ? { Authorization: token } : {};
    const header = storage ? { "X-Ticket": oid } : own;
    const href = `${(storage ?? this).origin}/content/${oid}`;
    const verify = operation === "upload" &&
      { verify: { href: `${this.origin}/verify`, header: own } };
    return { oid, size, actions: { [operation]: { href, header, expires_in: 600 }, ...verify } };
  }

  #transfer({ method, headers, body }, oid) {
    if (method === "GET") {
      return new Response(this.objects.get(oid), { status: this.objects.has(oid) ? 200 : 404 });
    }
    // S3 takes no body in chunks.
    if (!headers.has("content-length")) return new Response(null, { status: 501 });
    if (sha256(body) !== oid) return lfsJson({ message: "Wrong content" }, 422);
    this.objects.set(oid, body);
    return new Response();
  }
}

/** A PATH that has git and the shell's tools, and no git-lfs. */
async function pathWithoutLfs(box) {
  await box.dir("bin").sh(`for name in git sh bash cat cp mkdir chmod rm touch find sort env sed \\
    xargs ls readlink stat; do ln -s "$(type -P $name)" .; done`);
  return box.join("bin");
}

export const FILES = { "a.bin": "first\n", "art/b.bin": "second\n", "art/c.bin": "third\n" };

/** A repository with `FILES` committed and a server for it, on a machine without git-lfs. */
export async function world(options = {}, { pushes = true } = {}) {
  const stack = new AsyncDisposableStack();
  const box = stack.use(new Sandbox());
  box.env.PATH = await pathWithoutLfs(box);
  box.write({ "home/.gitconfig": box.read("home/.gitconfig") + "[gitsnap]\nretryDelay = 1\n" });
  const storage = options.storage && stack.use(new LfsServer(box));
  const server = stack.use(new LfsServer(box, { ...options, storage }));
  const remote = await server.repo();
  const repo = await box.repo(`git remote add origin ${remote.url}`);
  await save(repo, { ...FILES, ".gitattributes": LFS_ATTRIBUTES });
  if (pushes) await repo.gitsnap("push", "-u", "origin", "main");
  const dispose = () => stack.disposeAsync();
  return { box, server, storage, remote, repo, [Symbol.asyncDispose]: dispose };
}

export async function save(repo, files) {
  await repo.write(files).gitsnap("add", "-A");
  await repo.gitsnap("commit", "-m", "save");
}
