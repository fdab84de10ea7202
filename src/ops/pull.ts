/**
 * A pull is `fetch`, and then `merge` or `rebase`. pull/policy.ts reads from the options and the
 * config which of the two is wanted.
 *
 * @module
 */
import { GitsnapError, unsupported } from "../base/error.ts";
import type { Oid } from "../format/hash.ts";
import { BRANCHES, displayRefName } from "../format/refs/name.ts";
import { treeOf } from "../history/tree/files.ts";
import { isAncestor } from "../history/walk/ancestry.ts";
import { CommitCache } from "../history/walk/commit_cache.ts";
import { upstreamOf } from "../store/config/remotes.ts";
import { readIndex } from "../store/index/io.ts";
import { refuseConflicts } from "../store/index/write_tree.ts";
import { hasState, inProgressError, refuseOperationInProgress } from "../store/operation_state.ts";
import type { Repository } from "../store/repository.ts";
import { fetchForPull } from "./fetch.ts";
import { merge } from "./merge.ts";
import { choosePolicy } from "./pull/policy.ts";
import type { PullOptions, PullResult } from "./pull/types.ts";
import { rebase } from "./rebase.ts";
import { fetchReflogAction } from "./shared/fetch/reflog.ts";
import type { FetchedRef, FetchResult } from "./shared/fetch/result.ts";
import { useLfsSource } from "./shared/lfs/source.ts";
import { requireCleanWorktree } from "./shared/rewrite/clean_worktree.ts";
import { mayHaveSubmodules } from "./shared/submodule/recursion.ts";
import { updateWorktree } from "./shared/update_worktree.ts";

/** Fetches, and then merges or rebases. A conflict is a result, not an error. */
export async function pull(repo: Repository, given: PullOptions = {}): Promise<PullResult> {
  repo.requireWorktree();
  const { rebases, fastForward, autostash } = choosePolicy(repo, given);
  const action = given.reflogAction ?? fetchReflogAction(repo, given, "pull");
  const options = { ...given, autostash, reflogAction: action };
  const index = await readIndex(repo);
  // The way out of conflicts is through the operation that left them.
  if (index.conflictedPaths().length > 0) refuseOperationInProgress(repo, "pull");
  refuseConflicts(index);
  if (hasState(repo, "MERGE_HEAD")) throw inProgressError("merge", "pull");
  if (rebases && !autostash) await requireCleanWorktree(repo);

  const { remote, username, password } = options;
  using _source = useLfsSource(repo, { remote, username, password });
  const fetched = await fetchWithFiles(repo, options);
  options.onFetched?.(fetched);
  const theirs = mergeHeadOf(repo, fetched);
  const relation = await compareWithHead(repo, theirs.oid!);
  if (relation === "diverged" && rebases === undefined && fastForward === undefined) {
    throw new GitsnapError("not_fast_forward", "the branch and its upstream have diverged", {
      hint: "Say how to join them: --rebase or --no-rebase, or for good with pull.rebase.",
    });
  }
  const mustNotDiverge = relation === "diverged" && fastForward === "only";
  const recurses = options.recurseSubmodules ?? repo.config.boolean("submodule.recurse");
  const submodules = recurses && mayHaveSubmodules(repo) && await import("./pull/submodules.ts");
  const finish = async (result: PullResult): Promise<PullResult> => {
    const { status } = (result.merge ?? result.rebase)!;
    if (!submodules || status === "conflicted" || status === "stopped") return result;
    return { ...result, submodules: await submodules.followSuperproject(repo, !!rebases, options) };
  };
  if (rebases && relation !== "behind" && !mustNotDiverge) {
    if (submodules) await submodules.refuseRecordedChanges(repo, theirs.oid!);
    const { editTodo, editor, runCommand } = options;
    if (rebases === "interactive" && !editTodo) {
      throw unsupported("an interactive rebase without editTodo", "Give that, or set 'rebase'.");
    }
    if (options.verifySignatures) repo.context.notice("warning", "a rebase checks no signature");
    const style = {
      rebaseMerges: rebases === "merges" || undefined,
      favor: options.favor,
      renormalize: options.renormalize,
      sign: options.sign,
      autostash,
      reflogAction: action,
      ...rebases === "interactive" && { editTodo, editor, runCommand },
    };
    const rebased = await rebase(repo, { ...style, ...rebaseRange(fetched, theirs) });
    return await finish({ fetch: fetched, rebase: rebased });
  }
  const mode = rebases || !repo.refs.head().oid ? "only" : fastForward;
  const merged = await merge(repo, { ...options, revision: "FETCH_HEAD", fastForward: mode });
  return await finish({ fetch: fetched, merge: merged });
}

/** A refspec such as `main:main` moves the current branch in the fetch, and the files with it. */
function fetchWithFiles(repo: Repository, options: PullOptions): Promise<FetchResult> {
  const { branch } = repo.refs.head();
  async function moveFiles(from: Oid | undefined, to: Oid): Promise<void> {
    await updateWorktree(repo, { from: await treeOf(repo, from), to: await treeOf(repo, to) });
    repo.context.notice("warning", "the fetch moved the current branch, and its files with it");
  }
  return fetchForPull(
    repo,
    { ...options, dryRun: false },
    branch ? { name: branch, moveFiles } : undefined,
  );
}

function mergeHeadOf(repo: Repository, fetched: FetchResult): FetchedRef {
  if (!fetched.ok) {
    const what = fetched.refs.some(({ reason }) => reason) ? "a ref" : "a submodule";
    throw new GitsnapError("rejected", `nothing was merged, since ${what} could not be fetched`, {
      hint: what === "a ref"
        ? "Run 'gitsnap fetch' to see why; --force or --prune may settle it."
        : "Pull with --no-recurse-submodules to do without it.",
      data: { ...fetched },
    });
  }
  const [ref, another] = fetched.refs.filter(({ forMerge }) => forMerge);
  if (another) throw unsupported("pulling several branches at once", "Pull them one by one.");
  if (ref) return ref;
  const remote = fetched.remote ?? "<url>";
  const hint = `Name the branch, as in 'gitsnap pull ${remote} main'.`;
  const { branch } = repo.refs.head();
  if (!branch) throw new GitsnapError("detached_head", "you are not on a branch", { hint });
  const upstream = upstreamOf(repo, branch);
  const problem = upstream && upstream.remote === fetched.remote
    ? `follows '${displayRefName(upstream.remoteRef)}', which ${remote} does not have`
    : `has no upstream on ${remote}`;
  throw new GitsnapError("no_upstream", `the branch '${displayRefName(branch)}' ${problem}`, {
    hint: `${hint}\nTo choose an upstream: gitsnap branch -u ${remote}/<branch>`,
  });
}

/** How HEAD relates to `theirs`. The same commit counts as behind. */
async function compareWithHead(
  repo: Repository,
  theirs: Oid,
): Promise<"behind" | "ahead" | "diverged"> {
  const commitCache = CommitCache.of(repo);
  const [head, { oid }] = [repo.refs.head().oid, await repo.objects.peel(theirs)];
  if (!head || await isAncestor(commitCache, head, oid)) return "behind";
  return await isAncestor(commitCache, oid, head) ? "ahead" : "diverged";
}

/** The tracking ref's log tells which commits the upstream once had, and has since rewritten. */
function rebaseRange(
  { refs, url }: FetchResult,
  { oid, remoteRef }: FetchedRef,
): { upstream?: string; onto?: string; forkPoint: boolean } {
  // A branch of this very repository is its own tracking ref.
  const tracking = url === "." && remoteRef?.startsWith(BRANCHES)
    ? remoteRef
    : refs.find((ref) => ref.remoteRef === remoteRef && ref.localRef)?.localRef;
  return { upstream: tracking ?? oid, onto: oid, forkPoint: tracking !== undefined };
}
