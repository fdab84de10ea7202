import { GitsnapError } from "../../base/error.ts";
import { displayUrl } from "../../remote/url.ts";

/** The directory that git would choose for a clone of `url`. */
export function directoryFor(url: string, isBare: boolean | undefined): string {
  const location = displayUrl(url).replace(/^[^/]*:\/\//, "").replace(
    /[\\/\s]*([\\/]\.git)?[\\/\s]*$/,
    "",
  );
  const name = location.replace(/^([^/]*):\d+$/, "$1").split(/[\\/:]/).at(-1)!.replace(/\.git$/, "")
    .replace(/[\p{Cc}\s]+/gu, " ").trim();
  if (!/^\.{0,2}$/.test(name)) return isBare ? `${name}.git` : name;
  throw new GitsnapError("invalid_argument", "no directory name can be guessed from that URL", {
    hint: "Name the directory after the URL.",
  });
}
