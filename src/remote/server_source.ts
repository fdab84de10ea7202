import { GitsnapError, unsupported } from "../base/error.ts";
import type { Settings } from "../store/config.ts";
import { connect } from "./connection.ts";
import { fetchPack } from "./fetch_pack.ts";
import { listRefs } from "./list_refs.ts";
import type { PackRequest, PackSource } from "./pack_source.ts";
import type { ConnectOptions } from "./transport.ts";

export async function openServerSource(
  settings: Settings,
  url: string,
  options: ConnectOptions,
): Promise<PackSource> {
  const { context } = settings;
  let connection = await connect(settings, url, "git-upload-pack", options);
  let isSpent = false;
  const { version, hash, capabilities, refs } = connection.advertisement;
  const offers = (name: string) =>
    version === 2 ? capabilities.get("fetch")?.includes(name) ?? false : capabilities.has(name);
  const takesAnyId = version === 2 || offers("allow-reachable-sha1-in-want") ||
    offers("allow-tip-sha1-in-want");

  function refuseWhatServerLacks({ wants, shallow, deepen }: PackRequest): void {
    if ((deepen || shallow?.size) && !offers("shallow")) {
      throw unsupported("shallow history from this server", "Clone it without --depth.");
    }
    if (deepen?.isRelative && version === 0 && !offers("deepen-relative")) {
      throw unsupported("--deepen with this server", "Use --depth.");
    }
    const advertised = new Set(refs.flatMap(({ oid, peeled }) => [oid, peeled]));
    const oid = takesAnyId ? undefined : wants.find((oid) => !advertised.has(oid));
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
    takesAnyId,
    listRefs: (prefixes) => listRefs(connection, context, prefixes),
    async fetchPack(request, receive) {
      refuseWhatServerLacks(request);
      if (isSpent) {
        await connection[Symbol.asyncDispose]();
        connection = await connect(settings, url, "git-upload-pack", options);
      }
      // Over SSH the server hangs up after a failure, and in v0 also after one pack.
      isSpent = true;
      const received = await fetchPack(connection, context, request, receive);
      isSpent = version === 0 && !connection.isStateless;
      return received;
    },
    [Symbol.asyncDispose]: () => connection[Symbol.asyncDispose](),
  };
}
