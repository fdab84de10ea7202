/** Fetches in submodules: in all that are checked out, or on demand in those that lack a commit. */
import { hasCode, isFailure } from "../../base/error.ts";
import { childPath } from "../../base/repo_path.ts";
import type { SubmoduleSection } from "../../format/config/gitmodules.ts";
import type { Oid } from "../../format/hash.ts";
import type { Config } from "../../store/config/config.ts";
import { readIndex } from "../../store/index/io.ts";
import type { Repository } from "../../store/repository.ts";
import type { Context } from "../../system/context.ts";
import { fetch, type FetchOptions } from "../fetch.ts";
import type { FetchedRef, FetchedSubmodule } from "../shared/fetch/result.ts";
import { changedSubmodules } from "../shared/submodule/changed.ts";
import { openGitDir, submoduleGitDir } from "../shared/submodule/git_dir.ts";
import { defaultRemote, submoduleContext } from "../shared/submodule/remote.ts";
import { isActive, listGitlinks, openSubmodule } from "../shared/submodule/submodule.ts";

type Recursion = boolean | "on-demand";

/** What the superproject's own fetch did. */
export interface Fetched {
  url: string;
  refs: readonly FetchedRef[];
  /** Where the refs stood before. */
  oldTips: readonly Oid[];
}

export async function fetchSubmodules(
  repo: Repository,
  fetched: Fetched,
  options: FetchOptions,
): Promise<FetchedSubmodule[]> {
  const { config } = repo;
  const general = readRecursion(
    config,
    config.lastKey("fetch.recurseSubmodules", "submodule.recurse"),
  );
  const checkedOut = await listSections(repo, options.recurseSubmodules !== undefined);
  const tips = fetched.refs.filter(({ status }) => status !== "up-to-date")
    .flatMap(({ oid }) => oid ?? []);
  const changed = await changedSubmodules(repo, tips, fetched.oldTips);
  const context = submoduleContext(repo, fetched.url);
  const results: FetchedSubmodule[] = [];
  for (const name of new Set([...checkedOut.keys(), ...changed.keys()])) {
    const section = checkedOut.get(name) ?? changed.get(name)!.section;
    const recursion = options.recurseSubmodules ??
      readRecursion(config, `submodule.${name}.fetchRecurseSubmodules`) ??
      section.fetchRecurseSubmodules ?? general ?? "on-demand";
    const commits = [...changed.get(name)?.commits ?? []];
    if (recursion === false || (recursion === "on-demand" && commits.length === 0)) continue;
    const path = section.path!;
    try {
      using submodule = (checkedOut.has(name) ? openSubmodule(repo, path, context) : undefined) ??
        (commits.length > 0 ? openStored(repo, section, context) : undefined);
      if (!submodule) continue;
      const missing = () => commits.filter((oid) => !submodule.objects.has(oid));
      if (recursion === "on-demand" && missing().length === 0) continue;
      const { tags, prune, force, username, password } = options;
      const recurseSubmodules = options.recurseSubmodules ?? (recursion === true || undefined);
      const own = { tags, prune, force, username, password, recurseSubmodules };
      const fetchThere = async (request: FetchOptions) => {
        const { submodules = [], ...result } = await fetch(submodule, { ...own, ...request });
        results.push({ path, result });
        results.push(...submodules.map((it) => ({ ...it, path: childPath(path, it.path) })));
      };
      await fetchThere({});
      // A recorded commit need not be on any branch.
      if (missing().length > 0) {
        await fetchThere({ remote: defaultRemote(submodule), refspecs: missing() });
      }
    } catch (error) {
      if (!isFailure(error)) throw error;
      results.push({ path, error: { code: error.code, message: error.message, hint: error.hint } });
    }
  }
  return results;
}

function readRecursion(config: Config, key: string): Recursion | undefined {
  const word = config.choice(key, ["true", "false", "on-demand"]);
  return word === "on-demand" ? word : word && word === "true";
}

/** The sections by name. A damaged `.gitmodules` fails only a fetch that asks for submodules. */
async function listSections(
  repo: Repository,
  isAskedFor: boolean,
): Promise<Map<string, SubmoduleSection>> {
  try {
    const gitlinks = await listGitlinks(repo, await readIndex(repo));
    return new Map(gitlinks.flatMap(({ section }) => section ? [[section.name, section]] : []));
  } catch (error) {
    if (isAskedFor || !hasCode(error, "bad_config", "bad_encoding")) throw error;
    repo.context.notice("warning", `${error.message}, so submodules may not have been fetched`);
    return new Map();
  }
}

/** A submodule that is not checked out now may be on the branch that was fetched. */
function openStored(
  repo: Repository,
  section: SubmoduleSection,
  context: Context,
): Repository | undefined {
  return isActive(repo, section)
    ? openGitDir(submoduleGitDir(repo, section.name), context)
    : undefined;
}
