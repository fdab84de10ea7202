import { resolveRevision } from "../history/revision/resolve.ts";
import type { Repository } from "../store/repository.ts";
import { readRefChanges } from "./shared/log/reflog_walk.ts";
import type { RefChange } from "./shared/log/types.ts";

export type { RefChange } from "./shared/log/types.ts";

/** Options of {@linkcode reflog}. */
export interface ReflogOptions {
  /** A ref's name, short or full. By default `HEAD`. */
  ref?: string;
}

/** The moves of a ref that its log records, the latest first. */
export async function reflog(repo: Repository, options: ReflogOptions = {}): Promise<RefChange[]> {
  const { ref = "HEAD" } = options;
  await resolveRevision(repo, ref);
  return await readRefChanges(repo, ref);
}
