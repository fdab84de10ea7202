/** Real servers as processes of a test, each on loopback with its own config and directory. */
import type { Dir } from "./sandbox.ts";

/** For `ignore` in a test's definition: whether any of these files is not installed. */
export function lacks(...paths) {
  try {
    return !paths.every((path) => Deno.statSync(path));
  } catch {
    return true;
  }
}

/**
 * Starts the command that `prepare(port)` returns, and waits until it listens on that port. Hold it
 * with `await using`.
 */
export async function startDaemon(dir: Dir, prepare) {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const { port } = listener.addr;
  const command = prepare(port);
  listener.close();
  const child = new Deno.Command("sh", {
    args: ["-c", 'exec "$@" > "$0" 2>&1', `${port}.log`, ...command],
    cwd: dir.path,
    env: dir.env,
    clearEnv: true,
    stdin: "null",
  }).spawn();
  let hasEnded = false;
  const ended = child.status.then(() => hasEnded = true);
  while (!await isListening(port)) {
    if (hasEnded) throw new Error(`${command[0]} did not start:\n${dir.read(`${port}.log`)}`);
    await new Promise((resume) => setTimeout(resume, 25));
  }
  return {
    port,
    host: `127.0.0.1:${port}`,
    async [Symbol.asyncDispose]() {
      if (!hasEnded) child.kill();
      await ended;
    },
  };
}

function isListening(port) {
  return Deno.connect({ hostname: "127.0.0.1", port })
    .then((connection) => (connection.close(), true), () => false);
}
