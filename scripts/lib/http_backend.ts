/** Real `git http-backend` as a request handler, for the tests and the benchmark. */
import { concatBytes } from "../../src/base/bytes.ts";

/** Serves the repositories below `root`, to anyone. Both bodies stream. */
export async function httpBackend(
  request: Request,
  root: string,
  env: Readonly<Record<string, string>>,
): Promise<Response> {
  const url = new URL(request.url);
  const header = (name: string) => request.headers.get(name) ?? "";
  const child = new Deno.Command("git", {
    args: ["http-backend"],
    clearEnv: true,
    env: {
      ...env,
      GIT_PROJECT_ROOT: root,
      GIT_HTTP_EXPORT_ALL: "1",
      REMOTE_USER: "user",
      REQUEST_METHOD: request.method,
      PATH_INFO: decodeURIComponent(url.pathname),
      QUERY_STRING: url.search.slice(1),
      CONTENT_TYPE: header("content-type"),
      HTTP_CONTENT_ENCODING: header("content-encoding"),
      GIT_PROTOCOL: header("git-protocol"),
    },
    stdin: "piped",
    stdout: "piped",
    stderr: "null",
  }).spawn();
  const feeding = (request.body?.pipeTo(child.stdin) ?? child.stdin.close()).catch(() => {});
  const output = child.stdout.getReader();
  const { headers, rest } = await readHeaders(output);
  const status = parseInt(headers.get("status") ?? "200");
  headers.delete("status");
  const body = new ReadableStream<Uint8Array>({
    start: (controller) => void (rest.length > 0 && controller.enqueue(rest)),
    async pull(controller): Promise<void> {
      const { done, value } = await output.read();
      if (!done) return controller.enqueue(value);
      await Promise.all([child.status, feeding]);
      controller.close();
    },
    cancel: () => output.cancel().then(() => child.status).then(() => {}),
  });
  return new Response(body, { status, headers });
}

/** A CGI program writes its headers, an empty line, and then the body. */
async function readHeaders(
  output: ReadableStreamDefaultReader<Uint8Array>,
): Promise<{ headers: Headers; rest: Uint8Array }> {
  let bytes = new Uint8Array();
  while (true) {
    const text = new TextDecoder("latin1").decode(bytes);
    const end = text.indexOf("\r\n\r\n");
    if (end >= 0) {
      const lines = text.slice(0, end).split("\r\n").map((line) => line.split(/: (.*)/, 2));
      return { headers: new Headers(lines), rest: bytes.subarray(end + 4) };
    }
    const { done, value } = await output.read();
    if (done) throw new Error("git http-backend ended without an answer");
    bytes = concatBytes([bytes, value]);
  }
}
