import { Repository } from "../store/repository.ts";
import { refuseImplicitBareRepository } from "../store/config/safe_directory.ts";
import { Context, type ContextOptions } from "../system/context.ts";
import { readText } from "../system/files.ts";
import { useLfsSource } from "./shared/lfs/source.ts";

/** Opens the repository that `directory` is in, looking upwards as git does. */
export function open(directory: string, options: Omit<ContextOptions, "cwd"> = {}): Repository {
  return openIn(new Context({ ...options, cwd: directory }));
}

export function openIn(context: Context): Repository {
  const repo = Repository.discover(context);
  refuseImplicitBareRepository(repo);
  // A search of the config file's text spares ordinary repositories the cost of reading all config.
  if (/^[ \t]*(promisor|partialclone)/im.test(readText(repo.configFiles[0].path) ?? "")) {
    repo.objects.fetchMissing = async (oids) =>
      (await import("../remote/fetch/promisor.ts")).fetchFromPromisors(repo, oids);
  }
  useLfsSource(repo);
  return repo;
}
