/**
 * Opens the other end of a push, and loads only the code for its kind of URL.
 *
 * @module
 */
import type { Settings } from "../../store/config/config.ts";
import type { ConnectOptions } from "../transport.ts";
import { parseRemoteUrl } from "../url.ts";
import type { Receiver } from "./types.ts";

export type { PushRequest, Receiver, RefCommand } from "./types.ts";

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
