import { GitsnapError } from "../base/error.ts";
import type { Oid } from "../format/hash.ts";
import * as ancestry from "../history/walk/ancestry.ts";
import { CommitCache } from "../history/walk/commit_cache.ts";
import { resolveCommit } from "../history/revision/resolve.ts";
import type { Repository } from "../store/repository.ts";

/** Options of {@linkcode mergeBase}. */
export interface MergeBaseOptions {
  /** Two or more. The first is compared with a merge of all the others. */
  commits: readonly string[];
  /** Give every best ancestor, where criss-cross merges have left several. */
  all?: boolean;
}

/** Options of {@linkcode isAncestor}. */
export interface IsAncestorOptions {
  /** The commit that may be the earlier one. */
  ancestor: string;
  /** The commit whose history is searched. */
  descendant: string;
}

/** The best common ancestor of some commits, in a list that is empty when they are unrelated. */
export async function mergeBase(repo: Repository, options: MergeBaseOptions): Promise<Oid[]> {
  const oids: Oid[] = [];
  for (const text of options.commits) oids.push(await resolveCommit(repo, text));
  if (oids.length < 2) throw new GitsnapError("invalid_argument", "a merge base needs two commits");
  const bases = await ancestry.mergeBases(CommitCache.of(repo), oids[0], oids.slice(1));
  return options.all ? bases : bases.slice(0, 1);
}

/** Whether one commit is in the history of another. A commit is in its own. */
export async function isAncestor(repo: Repository, options: IsAncestorOptions): Promise<boolean> {
  const ancestor = await resolveCommit(repo, options.ancestor);
  const descendant = await resolveCommit(repo, options.descendant);
  return ancestry.isAncestor(CommitCache.of(repo), ancestor, descendant);
}
