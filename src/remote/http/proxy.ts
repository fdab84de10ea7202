/** Chooses the proxy for a URL, from the settings and variables that git reads. */
import { GitsnapError, unsupported } from "../../base/error.ts";
import type { Context } from "../../system/context.ts";
import { percentDecode } from "../url.ts";

export interface Proxy {
  /** The proxy's URL without the login. */
  url: string;
  basicAuth?: { username: string; password: string };
}

/** The proxy for `url`. `configured` wins over the environment, and an empty one means no proxy. */
export function chooseProxy({ env }: Context, url: URL, configured?: string): Proxy | undefined {
  // As in git, HTTP_PROXY is not read: a web server sets it from a request's `Proxy` header.
  const forScheme = url.protocol === "https:" ? env.https_proxy || env.HTTPS_PROXY : env.http_proxy;
  const text = configured ?? (forScheme || env.all_proxy || env.ALL_PROXY);
  const exceptions = (env.no_proxy ?? env.NO_PROXY ?? "").toLowerCase().split(/[\s,]+/);
  if (!text || exceptions.some((exception) => matchesNoProxy(exception, url))) return undefined;
  const proxy = URL.parse(text.includes("://") ? text : `http://${text}`);
  if (!proxy?.host) {
    throw new GitsnapError("bad_config", "the proxy's address is not a valid URL", {
      hint: "Write http.proxy or https_proxy as [http://][user:password@]host:port.",
    });
  }
  if (!/^(https?|socks5h?):$/.test(proxy.protocol)) {
    throw unsupported(`a '${proxy.protocol}//' proxy`, "Use an http, https or socks5 proxy.");
  }
  const [username, password] = [proxy.username, proxy.password].map(percentDecode);
  const basicAuth = username ? { username, password } : undefined;
  return { url: `${proxy.protocol}//${proxy.host}`, basicAuth };
}

/** An exception is `*`, a host or domain with or without a port, or an IPv4 range. */
function matchesNoProxy(exception: string, { hostname, host }: URL): boolean {
  const range = /^([\d.]+)\/(\d+)$/.exec(exception);
  if (range) {
    const network = (address: string) =>
      address.split(".").map((part) => Number(part).toString(2).padStart(8, "0")).join("")
        .slice(0, Number(range[2]));
    return /^[\d.]+$/.test(hostname) && network(hostname) === network(range[1]);
  }
  const domain = exception.replace(/^\*?\./, "");
  return exception === "*" || (domain !== "" &&
    [hostname, host, hostname.replace(/^\[|\]$/g, "")].some((name) =>
      name === domain || name.endsWith(`.${domain}`)
    ));
}
