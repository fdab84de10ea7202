import type { Oid } from "../../format/hash.ts";
import { subjectOf } from "../../format/object/message.ts";
import { BRANCHES, displayRefName, REMOTES } from "../../format/refs/name.ts";
import { aheadBehind } from "../../history/walk/ancestry.ts";
import { CommitCache } from "../../history/walk/commit_cache.ts";
import type { Ref } from "../../store/refs/refs.ts";
import { upstreamOf } from "../../store/config/remotes.ts";
import type { Repository } from "../../store/repository.ts";
import { listWorktrees } from "../../store/worktrees.ts";
import { filterRefs, type RefFilter } from "../shared/refs/filter.ts";

/** Options of {@linkcode listBranches}. */
export interface ListBranchesOptions extends RefFilter {
  /** Which branches. By default the local ones. */
  kind?: "local" | "remote" | "all";
  /** Also give each one's `subject` and `upstream`. */
  details?: boolean;
}

/** One branch, or a detached HEAD. */
export interface BranchInfo {
  /** The short name; `"HEAD"` when that is detached. */
  name: string;
  /** The full name. */
  ref: string;
  /** The commit that it points to. */
  oid: Oid;
  /** Whether it is checked out here. */
  current: boolean;
  /** Another worktree in which it is checked out. */
  worktree?: string;
  /** For a symbolic ref such as `origin/HEAD`: the full name that it leads to. */
  target?: string;
  /** The subject of its commit. */
  subject?: string;
  /** The full name of the local ref that it follows; without counts, that ref is gone. */
  upstream?: { ref: string; ahead?: number; behind?: number };
}

/** The branches, by name unless `sort` or `branch.sort` says otherwise. */
export async function listBranches(
  repo: Repository,
  options: ListBranchesOptions = {},
): Promise<BranchInfo[]> {
  const { kind = "local" } = options;
  const head = repo.refs.head();
  const isDetached = kind !== "remote" && !head.branch && head.oid;
  const candidates: Ref[] = [
    ...isDetached ? [{ name: "HEAD", oid: head.oid! }] : [],
    ...kind === "remote" ? [] : repo.refs.list(BRANCHES),
    ...kind === "local" ? [] : repo.refs.list(REMOTES),
  ];
  const sort = [...repo.config.strings("branch.sort"), ...options.sort ?? []];
  const refs = await filterRefs(repo, candidates, { ...options, sort });
  const elsewhere = new Map(
    listWorktrees(repo).filter(({ isCurrent, isBare }) => !isCurrent && !isBare)
      .map(({ refs, path }) => [refs.head().branch, path]),
  );
  const commitCache = CommitCache.of(repo);
  const branches: BranchInfo[] = [];
  for (const { name: ref, oid, target } of refs) {
    const current = ref === (head.branch ?? "HEAD");
    const branch = { name: displayRefName(ref), ref, oid, current, worktree: elsewhere.get(ref) };
    const details = options.details ? await detailsOf(repo, commitCache, ref, oid) : {};
    branches[ref === "HEAD" ? "unshift" : "push"]({ ...branch, target, ...details });
  }
  return branches;
}

async function detailsOf(
  repo: Repository,
  commitCache: CommitCache,
  name: string,
  oid: Oid,
): Promise<Pick<BranchInfo, "subject" | "upstream">> {
  const subject = subjectOf((await commitCache.read(oid)).message);
  const ref = name.startsWith(BRANCHES) ? upstreamOf(repo, name)?.trackingRef : undefined;
  if (!ref) return { subject };
  const theirs = repo.refs.oid(ref);
  return {
    subject,
    upstream: { ref, ...theirs ? await aheadBehind(commitCache, oid, theirs) : {} },
  };
}
