import { GitsnapError } from "../../base/error.ts";
import { maskLogins } from "../../base/mask.ts";
import { stat } from "../../system/files.ts";

/** Refuses a URL given as the directory, which would leave its secret in the directory's name. */
export function refuseLoginInPath(directory: string): void {
  if (maskLogins(directory) === directory || stat(directory)) return;
  throw new GitsnapError(
    "invalid_argument",
    `'${directory}' is a URL with a login, not a directory`,
    {
      hint: "To copy the repository at that URL, use 'gitsnap clone <url> [<directory>]'.",
    },
  );
}
