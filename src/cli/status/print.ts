/** Chooses among the formats of a status and prints it, for `status` and `commit --dry-run`. */
import { incompatibleFlags } from "../../base/error.ts";
import { STASH_REF } from "../../format/refs/name.ts";
import type { Status, StatusOptions } from "../../ops/status/types.ts";
import type { PatchRequest } from "../commit/verbose.ts";
import type { Session } from "../session.ts";
import { porcelainV2Lines, shortLines } from "./short.ts";

export interface FormatFlags {
  short?: boolean;
  long?: boolean;
  porcelain?: string | boolean;
  branch?: boolean;
  null?: boolean;
  "untracked-files"?: StatusOptions["untracked"];
  column?: string;
  "show-stash"?: boolean;
}

export interface StatusFormat {
  isLong: boolean;
  isPorcelain: boolean;
  showsBranch: boolean;
  flags: FormatFlags;
}

/** `isShort` is for when no flag chooses. */
export function chooseFormat(
  { config }: Session,
  flags: FormatFlags,
  isShort?: boolean,
): StatusFormat {
  const last = (["short", "long", "porcelain"] as const).find((name) => name in flags);
  const asked = last && (flags[last] ? last : "long");
  if (asked === "long" && flags.null) throw incompatibleFlags("--long", "-z");
  const isPorcelain = asked ? asked === "porcelain" : !!flags.null;
  return {
    isLong: asked ? asked === "long" : !isPorcelain && !(isShort ?? config.boolean("status.short")),
    isPorcelain,
    showsBranch: flags.branch ?? (!isPorcelain && !!config.boolean("status.branch")),
    flags,
  };
}

export async function printStatus(
  session: Session,
  status: Status,
  { isLong, isPorcelain, showsBranch, flags }: StatusFormat,
  patch: PatchRequest,
): Promise<void> {
  const { repo, out } = session;
  const setting = (key: string) => repo.config.boolean(`status.${key}`);
  if (!isPorcelain) session.useColor("status");
  const stashes = flags["show-stash"] ?? setting("showStash") ? repo.refs.log(STASH_REF).length : 0;
  if (isLong) {
    const { longStatusParts } = await import("./long.ts");
    const style = { untracked: flags["untracked-files"], column: flags.column };
    const { body, closing } = longStatusParts(session, status, style);
    for (const line of body) out.line(line);
    if (patch.verbosity > 0) {
      await (await import("../commit/verbose.ts")).printPatch(session, patch);
    }
    for (const line of closing) out.line(line);
    const entries = stashes === 1 ? "entry" : "entries";
    if (stashes > 0) out.line(`Your stash currently has ${stashes} ${entries}`);
    return;
  }
  const isV2 = isPorcelain && (flags.porcelain === "v2" || flags.porcelain === "2");
  const isRelative = (isV2 || !isPorcelain) && setting("relativePaths") !== false;
  const style = { showsBranch, usesNul: !!flags.null, from: isRelative ? repo.prefix : "" };
  const lines = isV2
    ? porcelainV2Lines(session, status, style, stashes)
    : shortLines(session, status, style, isPorcelain);
  for (const line of lines) out.write(line + (flags.null ? "\0" : "\n"));
}
