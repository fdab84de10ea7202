/** What a new commit builds on: HEAD, the commit that it amends, or a stopped merge or pick. */
import { GitsnapError } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import type { Header } from "../../format/object/headers.ts";
import type { Identity } from "../../format/object/identity.ts";
import { hiddenParents, refuseShallowBoundary } from "../../history/walk/shallow_boundary.ts";
import { inProgressError, readState, readStateOids } from "../../store/operation_state.ts";
import type { Repository } from "../../store/repository.ts";
import { mergeTagHeaders, reusableParts } from "../shared/commit/create.ts";
import type { CommitOptions } from "./types.ts";

export interface CommitBasis {
  head: Oid | undefined;
  parents: Oid[];
  /** A merge is worth recording even when it changes no file. */
  isMerge: boolean;
  extraHeaders: Header[];
  /** The author that is carried over. */
  author?: Identity;
  /** The message that is carried over, and the revision that it is from. */
  reused?: { message: string; revision: string };
  /** The reflog action, such as `commit (amend)`. */
  action: string;
}

export async function findBasis(repo: Repository, options: CommitOptions): Promise<CommitBasis> {
  const { oid: head } = repo.refs.head();
  const merged = readStateOids(repo, "MERGE_HEAD");
  const [picked] = readStateOids(repo, "CHERRY_PICK_HEAD");
  const stopped = merged.length > 0 ? "merge" : picked && "cherry-pick";
  if (stopped && (options.amend || options.only)) {
    throw inProgressError(stopped, options.amend ? "amend" : "commit only some paths");
  }
  if (options.amend && !head) {
    throw new GitsnapError("no_commits", "there is no commit to amend", {
      hint: "Commit without --amend.",
    });
  }
  const revision = options.reuse ?? (options.amend ? "HEAD" : undefined);
  const source = options.reuse === undefined
    ? options.amend ? head : picked
    : await (await import("../../history/revision/resolve.ts")).resolveCommit(repo, options.reuse);
  if (options.resetAuthor && !source) {
    throw new GitsnapError("invalid_argument", "there is no earlier author to reset", {
      hint: "--reset-author goes with --amend or -C, or concludes a cherry-pick.",
    });
  }
  const old = source ? reusableParts(repo, await repo.objects.readCommit(source)) : undefined;
  const kind = !head ? "initial" : options.amend ? "amend" : stopped;
  return {
    head,
    ...head && options.amend
      ? await amendedParents(repo, head)
      : await newParents(repo, head, merged),
    author: options.resetAuthor ? undefined : old?.author,
    reused: old && revision ? { message: old.message, revision } : undefined,
    action: kind ? `commit (${kind})` : "commit",
  };
}

type Parentage = Pick<CommitBasis, "parents" | "isMerge" | "extraHeaders">;

/** As in git, an amended commit stores the parents that a graft or a replace ref gives. */
async function amendedParents(repo: Repository, head: Oid): Promise<Parentage> {
  const { CommitCache } = await import("../../history/walk/commit_cache.ts");
  const commitCache = CommitCache.of(repo);
  const hidden = await hiddenParents(commitCache, head);
  if (!hidden.every((oid) => repo.objects.has(oid))) {
    await refuseShallowBoundary(commitCache, [head], "amend");
  }
  const { parents: shown, extraHeaders } = await commitCache.read(head);
  const parents = hidden.length > 0 ? hidden : shown;
  const kept = extraHeaders.filter(([name]) => !/^(encoding$|gpgsig)/.test(name));
  return { parents, isMerge: parents.length > 1, extraHeaders: kept };
}

async function newParents(
  repo: Repository,
  head: Oid | undefined,
  merged: Oid[],
): Promise<Parentage> {
  let parents = head ? [head] : [];
  if (merged.length === 0) return { parents, isMerge: false, extraHeaders: [] };
  for (const oid of merged) parents.push((await repo.objects.peel(oid)).oid);
  if (readState(repo, "MERGE_MODE") !== "no-ff") {
    const { independentCommits } = await import("../../history/walk/ancestry.ts");
    const { CommitCache } = await import("../../history/walk/commit_cache.ts");
    parents = await independentCommits(CommitCache.of(repo), parents);
  }
  return { parents, isMerge: true, extraHeaders: await mergeTagHeaders(repo, merged) };
}
