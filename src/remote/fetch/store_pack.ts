import type { Chunks } from "../../base/bytes.ts";
import { GitsnapError, hasCode } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { checksIncoming } from "../../store/config/fsck_policy.ts";
import { findMalformed } from "../../store/objects/check.ts";
import { Quarantine } from "../../store/objects/quarantine.ts";
import { IncomingPack } from "../../store/pack/incoming.ts";
import type { Repository } from "../../store/repository.ts";

export interface StorePackOptions {
  /** The commits whose parents are not expected. */
  shallow?: ReadonlySet<Oid>;
  promisor?: boolean;
  keepPacked?: boolean;
  /** Checks the pack before it is stored, and throws to refuse it. */
  verify?(pack: IncomingPack): Promise<void>;
}

/** Stores a fetched pack if it passes every check, `fetch.fsckObjects` included, and else nothing. */
export async function storeFetchedPack(
  repo: Repository,
  chunks: Chunks,
  options: StorePackOptions,
): Promise<void> {
  using quarantine = checksIncoming(repo.config, "fetch") ? new Quarantine(repo) : undefined;
  using pack = new IncomingPack((quarantine ?? repo).objects, repo.context, options.shallow);
  await pack.receive(chunks).catch(rethrowAsTransferError);
  await options.verify?.(pack);
  await pack.install(options);
  if (!quarantine) return;
  const problem = await findMalformed(repo, "fetch", quarantine.objects, pack.types.keys());
  if (!problem) return quarantine.release();
  throw new GitsnapError("corrupt", problem, {
    hint: "If you trust the remote, allow this fault with fetch.fsck.<name> = ignore.",
  });
}

/** Rethrows, replacing the hint of a `corrupt` error, which would blame the local repository. */
export function rethrowAsTransferError(cause: unknown): never {
  if (!hasCode(cause, "corrupt")) throw cause;
  const hint = "Nothing of it was kept. Try again; if it stays so, the remote is damaged.";
  throw new GitsnapError("corrupt", cause.message, { hint, cause });
}
