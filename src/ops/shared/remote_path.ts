/** A path in a remote's branch, as the user of `publish` or `get` wrote it. */
import { GitsnapError } from "../../base/error.ts";
import { maskLogins } from "../../base/mask.ts";
import { Mode } from "../../format/object/tree.ts";
import { checkSafePath, unsafePath } from "../../format/safe_path.ts";
import { IS_WINDOWS } from "../../system/platform.ts";

export interface RemotePath {
  /** A path in the repository; `""` is its top. */
  path: string;
  /** Whether the path was written so that it can only be a directory, as with a final slash. */
  isDirectory: boolean;
}

export function parseRemotePath(given = ""): RemotePath {
  const names = given.split(IS_WINDOWS ? /[\\/]/ : "/");
  if (maskLogins(given) !== given) {
    throw slip(
      given,
      "it is a URL with a login, not a path in the branch",
      "Check the order of the arguments.",
    );
  }
  if (/^\/+[^/]/.test(given)) {
    throw slip(given, "it must be relative to the top of the branch", "Leave the first '/' out.");
  }
  const path = names.filter((name) => name !== "" && name !== ".").join("/");
  if (path !== "") checkSafePath(path, Mode.tree);
  return { path, isDirectory: path === "" || /^\.?$/.test(names.at(-1)!) };
}

/** `unsafePath` advises distrust of whoever chose the path, which here is the user. */
function slip(path: string, problem: string, hint: string): GitsnapError {
  const { code, message, data } = unsafePath(path, problem);
  return new GitsnapError(code, message, { hint, data });
}
