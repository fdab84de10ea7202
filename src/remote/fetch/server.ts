import { GitsnapError, unsupported } from "../../base/error.ts";
import type { Settings } from "../../store/config/config.ts";
import { connect } from "../connection.ts";
import { listRefs } from "../protocol/list_refs.ts";
import type { Connection, ConnectOptions } from "../transport.ts";
import { fetchPack } from "./fetch_pack.ts";
import type { PackRequest, PackSource } from "./types.ts";

export async function openServerSource(
  settings: Settings,
  url: string,
  options: ConnectOptions,
): Promise<PackSource> {
  const { context } = settings;
  let connection = await connectForFetch(settings, url, options);
  let needsReconnect = false;
  const { version, hash, capabilities, refs } = connection.advertisement;
  const offers = (name: string) =>
    version === 2 ? capabilities.get("fetch")?.includes(name) ?? false : capabilities.has(name);
  const allowsAnyOidInWant = version === 2 || offers("allow-reachable-sha1-in-want") ||
    offers("allow-tip-sha1-in-want");

  function refuseWhatServerLacks({ wants, shallow, deepen }: PackRequest): void {
    if ((deepen || shallow?.size) && !offers("shallow")) {
      throw unsupported("shallow history from this server", "Clone it without --depth.");
    }
    if (deepen?.isRelative && version === 0 && !offers("deepen-relative")) {
      throw unsupported("--deepen with this server", "Use --depth.");
    }
    const advertised = new Set(refs.flatMap(({ oid, peeled }) => [oid, peeled]));
    const oid = allowsAnyOidInWant ? undefined : wants.find((oid) => !advertised.has(oid));
    if (oid === undefined) return;
    throw new GitsnapError("server_error", `the server does not give out ${oid} by its id`, {
      hint: "Fetch a branch or tag that contains it.",
      data: { oid },
    });
  }

  return {
    hash,
    canFilter: offers("filter"),
    canDeepen: offers("shallow"),
    allowsAnyOidInWant,
    listRefs: (prefixes) => listRefs(connection, context, prefixes),
    async fetchPack(request, receive) {
      refuseWhatServerLacks(request);
      if (needsReconnect) {
        await connection[Symbol.asyncDispose]();
        connection = await connectForFetch(settings, url, options);
      }
      // Over SSH the server hangs up after a failure, and in v0 also after one pack.
      needsReconnect = true;
      const received = await fetchPack(connection, context, request, receive);
      needsReconnect = version === 0 && !connection.isStateless;
      return received;
    },
    [Symbol.asyncDispose]: () => connection[Symbol.asyncDispose](),
  };
}

async function connectForFetch(
  settings: Settings,
  url: string,
  options: ConnectOptions,
): Promise<Connection> {
  const key = `remote.${options.remote}.serverOption`;
  const serverOptions = options.remote ? settings.config.resettableList(key) : [];
  const connection = await connect(settings, url, "git-upload-pack", options);
  const { advertisement } = connection;
  if (serverOptions.length > 0 && !advertisement.capabilities.has("server-option")) {
    await connection[Symbol.asyncDispose]();
    throw unsupported(`${key} with this server`, `It needs protocol v2. Run with -c ${key}=.`);
  }
  advertisement.serverOptions = serverOptions;
  return connection;
}
