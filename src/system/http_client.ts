import { isGranted } from "./permissions.ts";

/** The connection pool, proxy and TLS settings that `fetch` takes as its `client`. */
export type FetchClient = Deno.HttpClient;

/**
 * Deno's clients take a proxy from the process's environment when they are made, and no option
 * turns that off. So they are made with those variables hidden, for the length of one call.
 */
export function createClient(options: Deno.CreateHttpClientOptions): Deno.HttpClient {
  const mayChange = isGranted({ name: "env" });
  const hidden = Object.entries(mayChange ? Deno.env.toObject() : {})
    .filter(([name]) => /^(https?|all|no)_proxy$/i.test(name));
  for (const [name] of hidden) Deno.env.delete(name);
  try {
    return Deno.createHttpClient(options);
  } finally {
    for (const [name, value] of hidden) Deno.env.set(name, value);
  }
}
