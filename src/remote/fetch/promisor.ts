/** A partial clone lacks objects that a remote, its promisor, will send when they are needed. */
import { GitsnapError, hasCode, isFailure } from "../../base/error.ts";
import { parseBoolean } from "../../format/config/parse.ts";
import type { Oid } from "../../format/hash.ts";
import { promisorRemotes, resolveRemote } from "../../store/config/remotes.ts";
import type { Repository } from "../../store/repository.ts";
import { openPackSource } from "./source.ts";
import { storeFetchedPack } from "./store_pack.ts";
import type { PackSource } from "./types.ts";

/** Asks each promisor in turn, until none of `oids` is missing. */
export async function fetchFromPromisors(repo: Repository, oids: readonly Oid[]): Promise<void> {
  if (parseBoolean(repo.context.env.GIT_NO_LAZY_FETCH ?? "")) return;
  let failure: GitsnapError | undefined;
  for (const remote of promisorRemotes(repo.config)) {
    try {
      const [url] = resolveRemote(repo.config, remote).urls;
      const spoolDirectory = repo.objects.directory;
      await using source = await openPackSource(repo, url, { remote, spoolDirectory });
      await fetchPromised(repo, source, oids);
    } catch (error) {
      if (!isFailure(error)) throw error;
      failure = lazyFetchError(error, remote, oids);
    }
    oids = oids.filter((oid) => !repo.objects.has(oid));
    if (oids.length === 0) return;
  }
  if (failure) throw failure;
}

/** Gets exactly these objects, and with a tree the trees below it. */
export async function fetchPromised(
  repo: Repository,
  source: PackSource,
  wants: readonly Oid[],
): Promise<void> {
  const filter = source.canFilter ? "blob:none" : undefined;
  await source.fetchPack(
    { wants, filter },
    (pack) => storeFetchedPack(repo, pack, { promisor: true }),
  );
}

function lazyFetchError(cause: GitsnapError, remote: string, [oid]: readonly Oid[]): GitsnapError {
  const isUnknownThere = hasCode(cause, "server_error") && /not our ref/.test(cause.message);
  const message = `this partial clone lacks ${oid}, and cannot get it from '${remote}'`;
  return new GitsnapError(
    isUnknownThere ? "missing_object" : cause.code,
    `${message}: ${cause.message}`,
    { hint: cause.hint, data: { ...cause.data, oid }, cause },
  );
}
