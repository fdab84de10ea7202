/** Runs the project's tasks from outside the checkout, and serves what they build. */
import { assertEquals, assertStringIncludes } from "@std/assert";
import { join } from "@std/path";
import { PROJECT } from "./sandbox.ts";

export const DENO = Deno.execPath();

export function task(box, ...args) {
  const config = join(PROJECT, "deno.json");
  return box.withEnv({ NO_COLOR: "1" }).exec([DENO, "task", "-q", "-c", config, ...args]);
}

export async function mustRun(box, ...args) {
  const { code, stdout, stderr } = await task(box, ...args);
  assertEquals(code, 0, stderr);
  return stdout;
}

export async function smoke(box, ...command) {
  assertStringIncludes(await mustRun(box, "smoke", ...command), "files came back whole");
}

export function serve(handler) {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, handler);
  return Object.assign(server, { url: `http://127.0.0.1:${server.addr.port}` });
}

export function serveFiles(root) {
  const types = { ts: "application/typescript", js: "text/javascript", json: "application/json" };
  return serve(async ({ url }) => {
    const { pathname } = new URL(url);
    const headers = { "content-type": types[pathname.split(".").pop()] ?? "text/plain" };
    const file = await Deno.open(join(root, pathname)).catch(() => undefined);
    return new Response(file?.readable, { headers, status: file ? 200 : 404 });
  });
}

/** A Deno cache with only the npm packages and the bundler, so that nothing else is reused. */
export async function withNewCache(box) {
  await box.sh(
    'mkdir -p cache/dl; ln -s "$DENO_DIR/npm" cache; ln -s "$DENO_DIR"/dl/esbuild* cache/dl',
  );
  return box.withEnv({ DENO_DIR: box.join("cache") });
}
