import { GitsnapError, unsupported } from "../base/error.ts";
import { preloadZlib } from "../format/zlib.ts";
import type { Settings } from "../store/config/config.ts";
import {
  checkProtocolAllowed,
  type Connection,
  type ConnectOptions,
  type Service,
} from "./transport.ts";
import { parseRemoteUrl } from "./url.ts";

const MILLISECONDS_TO_SEND = 30;

/** Connects to the server at `url`, one of a `Remote`'s, and reads its advertisement. */
export async function connect(
  settings: Settings,
  url: string,
  service: Service,
  options: ConnectOptions = {},
): Promise<Connection> {
  const parsed = parseRemoteUrl(url);
  if (parsed.kind === "local") throw unsupported("a path in place of a server", "Give a URL.");
  checkProtocolAllowed(settings, parsed.kind === "ssh" ? "ssh" : parsed.base.split(":")[0]);
  const vcs = options.remote && settings.config.string(`remote.${options.remote}.vcs`);
  if (vcs) throw unsupported(`the remote helper '${vcs}' (remote.${options.remote}.vcs)`);
  if (parsed.kind === "http" && parsed.password) checkCredentialsInUrl(settings, parsed.base);
  // Version 2 has no push, and version 1 is version 0 under another name.
  const version = settings.config.choice("protocol.version", ["0", "1", "2"]) ?? "2";
  const protocol = service === "git-upload-pack" && version === "2" ? "version=2" : undefined;
  // The wait for the server's first answer hides the loading of what any pack will need.
  const loading = setTimeout(preloadZlib, MILLISECONDS_TO_SEND);
  try {
    if (parsed.kind === "ssh") {
      const { connectSsh } = await import("./ssh/connection.ts");
      return await connectSsh(settings, parsed, service, protocol, options);
    }
    const { connectHttp } = await import("./http/connection.ts");
    return await connectHttp(settings, parsed, service, protocol, options);
  } finally {
    clearTimeout(loading);
  }
}

function checkCredentialsInUrl({ config, context }: Settings, url: string): void {
  const policy = config.choice("transfer.credentialsInUrl", ["allow", "warn", "die"]);
  const message = `the URL of '${url}' holds a password, against transfer.credentialsInUrl`;
  if (policy === "warn") context.notice("warning", message);
  if (policy !== "die") return;
  throw new GitsnapError("invalid_argument", message, {
    hint: "Take it out of the URL, and use a credential helper or GITSNAP_TOKEN.",
  });
}
