/**
 * Opens the source of a fetch, and checks a depth or filter before it is asked for.
 *
 * @module
 */
import { GitsnapError } from "../../base/error.ts";
import type { Settings } from "../../store/config/config.ts";
import type { Context } from "../../system/context.ts";
import type { ConnectOptions } from "../transport.ts";
import { parseRemoteUrl } from "../url.ts";
import type { PackSource } from "./types.ts";

export type { PackRequest, PackSource } from "./types.ts";

/** The depth that stands for all of history. */
export const UNLIMITED_DEPTH = 0x7fffffff;

export async function openPackSource(
  settings: Settings,
  url: string,
  options: ConnectOptions,
): Promise<PackSource> {
  const parsed = parseRemoteUrl(url);
  return parsed.kind === "local"
    ? (await import("./local.ts")).openLocalSource(settings, parsed)
    : (await import("./server.ts")).openServerSource(settings, url, options);
}

export function checkDepth(depth: number): number {
  if (Number.isInteger(depth) && depth > 0) return Math.min(depth, UNLIMITED_DEPTH);
  throw new GitsnapError("invalid_argument", `depth ${depth} is not a positive number`);
}

/**
 * `filter`, if the source supports filters. If not this only warns, since nothing will be missing.
 */
export function usableFilter(
  context: Context,
  source: PackSource,
  filter: string | undefined,
): string | undefined {
  if (filter === undefined || source.canFilter) return filter;
  context.notice("warning", "filtering not recognized by server, ignoring");
  return undefined;
}
