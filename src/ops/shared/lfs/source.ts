/**
 * Git LFS for the operations that talk to a remote. This file tells checkouts where to download
 * from, and loads `download.ts` only if one does. `upload.ts` sends the objects of a push, and
 * `install.ts` sets `filter.lfs` up. Without a repository, `branch.ts` reads a remote branch's LFS
 * rules, and `files.ts` gets the content of its files.
 *
 * @module
 */
import type { LoginOptions } from "../../../remote/transport.ts";
import type { Settings } from "../../../store/config/config.ts";
import type { LfsSource } from "../../../store/lfs/source.ts";
import type { Repository } from "../../../store/repository.ts";

interface SourceOptions extends LoginOptions, Omit<LfsSource, "download"> {
  /** A remote's name or a URL. By default the repository's default remote. */
  remote?: string;
  /** The remote's URL as it was given, which may hold a login that the config lacks. */
  url?: string;
  /** Those of the Git connection, so that a login which it asked for is not asked for again. */
  settings?: Settings;
}

/** Sets where the repository's checkouts download from, until the result is disposed of. */
export function useLfsSource(repo: Repository, options: SourceOptions = {}): Disposable {
  const before = repo.lfsSource;
  repo.lfsSource = {
    isRequested: options.isRequested,
    hasChosenPaths: options.hasChosenPaths,
    async download(objects, config): Promise<void> {
      const { chooseLfsRemote, downloadIntoStore } = await import("./download.ts");
      const chosen = chooseLfsRemote(repo, config, options.remote);
      const { url = chosen.url, username, password, settings } = options;
      const remote = { ...chosen, url, username, password, config };
      await downloadIntoStore(repo, remote, objects, settings);
    },
  };
  return { [Symbol.dispose]: () => void (repo.lfsSource = before) };
}
