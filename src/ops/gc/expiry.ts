/** How long `gc` keeps the entries of reflogs. */
import { compileGlob } from "../../format/pattern/glob.ts";
import type { Oid } from "../../format/hash.ts";
import { STASH_REF } from "../../format/refs/name.ts";
import type { ReflogEntry } from "../../format/refs/reflog.ts";
import { CommitCache } from "../../history/walk/commit_cache.ts";
import { Walk } from "../../history/walk/walk.ts";
import type { Config } from "../../store/config/config.ts";
import type { Refs } from "../../store/refs/refs.ts";
import type { Repository } from "../../store/repository.ts";
import { listWorktrees } from "../../store/worktrees.ts";
import { parseExpiry } from "../shared/expiry.ts";

/**
 * Expires reflog entries, but only where config asks: a reflog is the last way back to lost work.
 */
export async function expireReflogs(repo: Repository): Promise<void> {
  const { config } = repo;
  if (!config.entries.some(({ key }) => /^gc\.(.*\.)?reflogexpire/s.test(key))) return;
  const commitCache = CommitCache.of(repo);
  for (const { refs } of listWorktrees(repo)) {
    for (const name of refs.ownLoggedNames()) {
      const all = expiryFor(config, name, "reflogExpire");
      const unreachable = expiryFor(config, name, "reflogExpireUnreachable");
      const isOld = (entry: ReflogEntry, cutoff: number) => entry.committer.timestamp < cutoff;
      if (!refs.log(name).some((entry) => isOld(entry, Math.max(all, unreachable)))) continue;

      using transaction = refs.backend.begin(config);
      transaction.lock(name);
      const young = refs.log(name).filter((entry) => !isOld(entry, all));
      const candidates = young.filter((entry) => isOld(entry, unreachable));
      const lost = await unreachableAmong(
        commitCache,
        refs,
        name,
        candidates.flatMap(({ from, to }) => [from, to]),
      );
      const kept = young.filter((entry) =>
        !isOld(entry, unreachable) || !(lost.has(entry.from) || lost.has(entry.to))
      );
      transaction.commitLog(name, kept);
    }
  }
}

function expiryFor(config: Config, ref: string, setting: string): number {
  const pattern = config.subsections("gc").find((pattern) => compileGlob(pattern, {})(ref));
  const key = pattern ? `gc.${pattern}.${setting}` : `gc.${setting}`;
  // The stash is a list of work, not a log, and expires only under a pattern of its own.
  const text = pattern || ref !== STASH_REF ? config.string(key) : undefined;
  return parseExpiry(text ?? "never", key);
}

/** The commits among `oids` that the ref does not reach now. For HEAD, any ref counts. */
async function unreachableAmong(
  commitCache: CommitCache,
  refs: Refs,
  name: string,
  oids: readonly Oid[],
): Promise<Set<Oid>> {
  if (oids.length === 0) return new Set();
  const { objects } = commitCache;
  const tips = [refs.oid(name) ?? [], name === "HEAD" ? refs.list().map(({ oid }) => oid) : []]
    .flat();
  const walk = new Walk(commitCache, {
    include: await objects.commitsAmong(oids),
    exclude: await objects.commitsAmong(tips),
  });
  return new Set((await walk.all()).map(({ oid }) => oid));
}
