/** What options and config ask of a fetch, checked before anything is transferred. */
import { GitsnapError } from "../../base/error.ts";
import { checkDepth, type PackRequest, UNLIMITED_DEPTH } from "../../remote/fetch/source.ts";
import type { Config } from "../../store/config/config.ts";
import type { Remote } from "../../store/config/remotes.ts";
import type { Repository } from "../../store/repository.ts";
import { readShallow } from "../../store/shallow.ts";

export function fetchPreferences(
  config: Config,
  { name }: Remote,
  options: { tags?: boolean; prune?: boolean; pruneTags?: boolean; refspecs?: readonly string[] },
): { tags: boolean | undefined; prune: boolean; pruneTags: boolean } {
  const ofRemote = (key: string) => `remote.${name ?? ""}.${key}`;
  const isOn = (key: string) => config.boolean(ofRemote(key)) ?? config.boolean(`fetch.${key}`);
  const tagOption = config.string(ofRemote("tagOpt"));
  const tags = tagOption === "--tags" ? true : tagOption === "--no-tags" ? false : undefined;
  const prune = options.prune ?? isOn("prune") ?? false;
  // `pruneTags` adds to the remote's own refspecs, so refspecs that are given replace it too.
  const pruneTags = name !== undefined && !options.refspecs?.length &&
    (options.pruneTags ?? isOn("pruneTags") ?? false);
  return { tags: options.tags ?? tags, prune, pruneTags };
}

export function chooseDepth(
  repo: Repository,
  { depth, deepen, unshallow }: { depth?: number; deepen?: number; unshallow?: boolean },
): PackRequest["deepen"] {
  if ([depth, deepen, unshallow || undefined].filter((value) => value !== undefined).length > 1) {
    const message = "only one of --depth, --deepen and --unshallow can be given";
    throw new GitsnapError("invalid_argument", message);
  }
  if (depth !== undefined) return { depth: checkDepth(depth) };
  if (deepen) return { depth: checkDepth(deepen), isRelative: true };
  if (!unshallow) return undefined;
  if (readShallow(repo).size > 0) return { depth: UNLIMITED_DEPTH };
  const message = "--unshallow on a complete repository does not make sense";
  throw new GitsnapError("invalid_argument", message, { hint: "Fetch without it." });
}
