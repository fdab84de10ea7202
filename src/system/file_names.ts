/** Names that Git allows and this system does not. `format/safe_path.ts` has the dangerous ones. */
import { GitsnapError } from "../base/error.ts";
import { printable } from "../base/text.ts";
import { IS_WINDOWS } from "./platform.ts";

/** Windows refuses these, or reads them as a device, a stream or another name. */
const RESERVED_ON_WINDOWS =
  // deno-lint-ignore no-control-regex
  /[<>:"|?*\\\x00-\x1f]|[. ](\/|$)|(^|\/)(con|conin\$|conout\$|prn|aux|nul|com[1-9]|lpt\d) *([./]|$)/i;

export const RESERVED_NAME = "Windows does not allow that name";

export function isReservedOnWindows(path: string): boolean {
  return RESERVED_ON_WINDOWS.test(path);
}

/** Whether no file can have this repository path here. Such a path must not even be looked up. */
export function isReservedPath(path: string): boolean {
  return IS_WINDOWS && isReservedOnWindows(path);
}

export function refuseReservedPath(path: string): void {
  if (!isReservedPath(path)) return;
  throw new GitsnapError("unsafe_path", `invalid path '${printable(path)}': ${RESERVED_NAME}`, {
    hint: "Leave it out, or give it another name.",
    data: { path },
  });
}
