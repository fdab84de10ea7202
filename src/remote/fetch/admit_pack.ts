import type { Chunks } from "../../base/bytes.ts";
import { GitsnapError, hasCode } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { checksIncoming, findMalformed } from "../../store/config/fsck_policy.ts";
import { IncomingPack } from "../../store/pack/incoming.ts";
import { Quarantine } from "../../store/objects/quarantine.ts";
import type { Repository } from "../../store/repository.ts";

export interface Admission {
  /** The commits whose parents are not expected. */
  shallow?: ReadonlySet<Oid>;
  promisor?: boolean;
  keepPacked?: boolean;
  /** Refuses the pack by failing. */
  verify?(pack: IncomingPack): Promise<void>;
}

/** Stores a fetched pack if it passes every check, `fetch.fsckObjects` included, and else nothing. */
export async function admitPack(repo: Repository, chunks: Chunks, terms: Admission): Promise<void> {
  using quarantine = checksIncoming(repo.config, "fetch") ? new Quarantine(repo) : undefined;
  using pack = new IncomingPack((quarantine ?? repo).objects, repo.context, terms.shallow);
  await pack.receive(chunks).catch(blameTransfer);
  await terms.verify?.(pack);
  await pack.install(terms);
  if (!quarantine) return;
  const problem = await findMalformed(repo, "fetch", quarantine.objects, pack.types.keys());
  if (!problem) return quarantine.release();
  throw new GitsnapError("corrupt", problem, {
    hint: "If you trust the remote, allow this fault with fetch.fsck.<name> = ignore.",
  });
}

/** The usual advice on corruption is about the repository here, which is not at fault. */
export function blameTransfer(cause: unknown): never {
  if (!hasCode(cause, "corrupt")) throw cause;
  const hint = "Nothing of it was kept. Try again; if it stays so, the remote is damaged.";
  throw new GitsnapError("corrupt", cause.message, { hint, cause });
}
