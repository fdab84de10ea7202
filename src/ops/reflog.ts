import type { Oid } from "../format/hash.ts";
import type { Identity } from "../format/object/identity.ts";
import { resolveRevision } from "../history/revision/resolve.ts";
import { findLoggedRef } from "../history/revision/reflog.ts";
import type { Repository } from "../store/repository.ts";

/** Options of {@linkcode reflog}. */
export interface ReflogOptions {
  /** A ref's name, short or full. By default `HEAD`. */
  ref?: string;
}

/** One move of a ref. */
export interface RefChange {
  /** How many moves have come since: the `n` of `<ref>@{n}`. */
  index: number;
  /** Where the ref pointed afterwards. */
  oid: Oid;
  /** Where it pointed before, unless this move created it. */
  previous?: Oid;
  /** Who moved it, and when. */
  committer: Identity;
  /** Why, such as `commit: Fix the build`. */
  message: string;
}

/** The moves of a ref that its log records, the latest first. */
export async function reflog(repo: Repository, options: ReflogOptions = {}): Promise<RefChange[]> {
  const { ref = "HEAD" } = options;
  await resolveRevision(repo, ref);
  const logged = await findLoggedRef(repo, ref);
  const { zeroOid } = repo.hash;
  return (logged ? repo.refs.log(logged) : []).reverse()
    .map(({ from, to, committer, message }, index) => (
      { index, oid: to, previous: from === zeroOid ? undefined : from, committer, message }
    ))
    .filter(({ oid }) => oid !== zeroOid);
}
