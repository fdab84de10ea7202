/** The other end of a push, whether a server or a repository on this machine. */
import type { Oid } from "../../format/hash.ts";
import type { Settings } from "../../store/config/config.ts";
import type { Objects } from "../../store/objects/objects.ts";
import type { PackItem } from "../../store/pack/pack_objects.ts";
import type { Advertisement } from "../protocol/advertisement.ts";
import type { PackSource } from "../fetch/source.ts";
import type { ConnectOptions } from "../transport.ts";
import { parseRemoteUrl } from "../url.ts";

/** Moves the ref `name`, if it is still at `from`. `undefined` stands for "does not exist". */
export interface RefCommand {
  name: string;
  from: Oid | undefined;
  to: Oid | undefined;
}

export interface PushRequest {
  commands: readonly RefCommand[];
  objects: Objects;
  /** What the receiver lacks, as `listObjects` finds it. */
  items: readonly PackItem[];
  /** Where the sender's history is cut off. */
  shallow?: readonly Oid[];
  /** All the commands succeed, or none. */
  atomic?: boolean;
  /** Text for the receiver's hooks. */
  pushOptions?: readonly string[];
}

/** Hold it with `await using`. */
export interface Receiver extends AsyncDisposable {
  readonly advertisement: Advertisement;
  /** Can be called once. Returns, by ref, the reason for each command that was refused. */
  receive(request: PushRequest): Promise<Map<string, string>>;
  /** A new line to the same place, and so a fresh look at its refs. */
  reopen(): Promise<Receiver>;
  /** For a server: a line to the same place, for reading its history. */
  openSource?(): Promise<PackSource>;
}

export async function openReceiver(
  settings: Settings,
  url: string,
  options: ConnectOptions = {},
): Promise<Receiver> {
  const parsed = parseRemoteUrl(url);
  return parsed.kind === "local"
    ? (await import("./local/receiver.ts")).openLocalReceiver(settings, parsed)
    : (await import("./server.ts")).openServerReceiver(settings, url, options);
}
