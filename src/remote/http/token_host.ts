/** Where `GITSNAP_TOKEN` may go, and whether it is safe on the way. */
import { GitsnapError } from "../../base/error.ts";

/**
 * Whether `url` is among `hosts`, the value of `GITSNAP_TOKEN_HOST`. Each is
 * `[scheme://]host[:port]`, and a part that is left out matches any, but a scheme implies its port.
 */
export function isTokenHost(hosts: string, url: URL): boolean {
  return hosts.split(/[\s,]+/).filter(Boolean).map((text) => {
    const hasScheme = /^https?:\/\//i.test(text);
    const host = URL.parse(hasScheme ? text : `${url.protocol}//${text}`);
    if (!host || host.href !== `${host.origin}/` || text.includes("*")) {
      // The value is not shown: the token may have been put into the wrong variable.
      throw new GitsnapError("bad_config", "GITSNAP_TOKEN_HOST is not a list of hosts", {
        hint: "Write it as github.com, example.com:8443 or https://example.com, without a path.",
      });
    }
    return hasScheme || /:\d+\/?$/.test(text)
      ? host.origin === url.origin
      : host.hostname === url.hostname;
  }).includes(true);
}

/** Whether a request to `url` crosses a network unencrypted. */
export function isExposed({ protocol, hostname }: URL): boolean {
  return protocol === "http:" && !/^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
}
