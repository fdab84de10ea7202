/**
 * What HTTP and SSH have in common, so that fetch and push need not know which one they use. From a
 * URL (`url.ts`), the parts of this folder are:
 *
 *   fetch/        a `PackSource` lists refs and sends packs
 *   push/         a `Receiver` takes a pack and updates refs
 *   protocol/     the pkt-line conversations that both have with a server
 *   http/, ssh/   the two kinds of `Connection`; `connection.ts` picks one
 *
 * A repository on this machine needs no connection (`local.ts`). `retry.ts` says which failures are
 * tried again, and `stall.ts` gives up on a silent server.
 *
 * @module
 */
import type { Chunks } from "../base/bytes.ts";
import { GitsnapError } from "../base/error.ts";
import type { Settings } from "../store/config/config.ts";
import type { Advertisement } from "./protocol/advertisement.ts";
import type { PacketReader } from "./protocol/packet_reader.ts";

/** The program on the server: the first serves fetches, the second takes pushes. */
export type Service = "git-upload-pack" | "git-receive-pack";

/** A login for an HTTP server. It goes to one origin only. */
export interface LoginOptions {
  /** The user name. With a token as the password, most hosts need none. */
  username?: string;
  /** The password or access token. */
  password?: string;
}

export interface ConnectOptions extends LoginOptions {
  /** The name of the remote, whose `proxy`, `uploadpack` and `receivepack` then apply. */
  remote?: string;
  /** Where a large request waits until it is complete. Without it, the temporary directory. */
  spoolDirectory?: string;
}

/** An open connection to a server. Hold it with `await using`. */
export interface Connection extends AsyncDisposable {
  readonly advertisement: Advertisement;
  /**
   * Whether the server forgets each request, as over HTTP. A v2 server forgets on any transport.
   */
  readonly isStateless: boolean;
  /**
   * Sends `body`, which is read once and may be of any size, and lets `read` take the whole answer.
   * A fetch that fails in passing is sent again, so `read` must be able to start over. A push
   * that may have arrived is not: it fails with an error that `isUnclear`.
   */
  request<T>(body: Uint8Array | Chunks, read: (answer: PacketReader) => Promise<T>): Promise<T>;
}

/** Obeys `GIT_ALLOW_PROTOCOL` and `protocol.allow`, with which a user can rule a transport out. */
export function checkProtocolAllowed({ config, context: { env } }: Settings, name: string): void {
  const policies = ["always", "never", "user"] as const;
  const policy = config.choice(`protocol.${name}.allow`, policies) ??
    config.choice("protocol.allow", policies) ?? (name === "file" ? "user" : "always");
  const isAllowed = env.GIT_ALLOW_PROTOCOL?.split(":").includes(name) ??
    (policy === "always" || (policy === "user" && env.GIT_PROTOCOL_FROM_USER !== "0"));
  if (isAllowed) return;
  throw new GitsnapError("unsupported", `the transport '${name}' is not allowed`, {
    hint: policy === "user" && env.GIT_ALLOW_PROTOCOL === undefined
      ? `If you trust the submodule's URL, run gitsnap with -c protocol.${name}.allow=always.`
      : `See GIT_ALLOW_PROTOCOL, protocol.allow and protocol.${name}.allow.`,
  });
}
