import type { Oid } from "../../format/hash.ts";
import type { DiffHost } from "../../ops/shared/diff/host.ts";
import type { ShortIds } from "../../store/objects/abbrev.ts";
import type { DiffFormat } from "./flags.ts";
import type { LineColors } from "./line_colors.ts";
import type { Session } from "../session.ts";

/** What every diff format is printed with. */
export interface DiffWriter {
  session: Session;
  format: DiffFormat;
  host: DiffHost;
  ids: Pick<ShortIds, "shorten" | "defaultLength">;
  /** Set once a patch is printed in colour. */
  colors?: LineColors;
  /** Writes after the margin, if there is one. The caller ends the line. */
  write(text: string): void;
}

/** An id as listings show it; zeros stand for what is absent or not stored. */
export function shownId(
  { host, format, ids }: DiffWriter,
  oid: Oid | undefined,
  isFull = false,
): string {
  const { zeroOid } = host.hash;
  if (isFull) return oid ?? zeroOid;
  const length = format.abbrev || ids.defaultLength;
  return oid ? ids.shorten(oid, length) : zeroOid.slice(0, length);
}

export const NO_MODE = "000000";
