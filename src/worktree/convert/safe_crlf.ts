import { GitsnapError } from "../../base/error.ts";
import type { Config } from "../../store/config/config.ts";
import type { Context } from "../../system/context.ts";
import type { LostLineEnd } from "./convert.ts";

/** Warns of a conversion that a checkout would not undo, or refuses it, as `core.safecrlf` says. */
export function checkSafeCrlf(
  { config, context }: { config: Config; context: Context },
  path: string,
  loses: LostLineEnd,
): void {
  const setting = config.choice("core.safecrlf", ["true", "false", "warn"]) ?? "warn";
  const gains = loses === "LF" ? "CRLF" : "LF";
  if (setting === "true") {
    throw new GitsnapError("bad_encoding", `${loses} would be replaced by ${gains} in ${path}`, {
      hint: `Save the file with ${gains} line ends, or set core.safecrlf to warn.`,
      data: { path },
    });
  }
  if (setting === "false") return;
  const change = `${loses} will be replaced by ${gains} the next time Git touches it`;
  context.notice("warning", `in the working copy of '${path}', ${change}`);
}
