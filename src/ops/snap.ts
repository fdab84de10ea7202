/**
 * `snap` is add, commit and push in one step. target.ts chooses the remote branch, and stage.ts
 * stages. push.ts then tries until the push lands: it reads the remote (remote_state.ts), decides
 * what to send (plan.ts, from what provenance.ts knows of each commit's origin) and, if the branch
 * has moved, rebases the user's commits in memory (replay.ts). tags.ts pushes tags last.
 *
 * @module
 */
import { GitsnapError, hasCode, toGitsnapError } from "../base/error.ts";
import type { Oid } from "../format/hash.ts";
import { cleanMessage } from "../format/object/message.ts";
import { displayRefName } from "../format/refs/name.ts";
import { diffTreeToIndex } from "../history/diff/index.ts";
import { treeOf } from "../history/tree/files.ts";
import { type Change, diffTrees } from "../history/diff/trees.ts";
import { resolveIdentity } from "../store/identity.ts";
import type { Index } from "../store/index/index.ts";
import { indexPath, readIndex } from "../store/index/io.ts";
import { refuseConflicts } from "../store/index/write_tree.ts";
import { refuseOperationInProgress } from "../store/operation_state.ts";
import { updateRefs } from "../store/refs/transaction.ts";
import type { Repository } from "../store/repository.ts";
import { lstat } from "../system/files.ts";
import { commit, type CommitOptions } from "./commit.ts";
import { updateWorktree } from "./shared/update_worktree.ts";
import { pushWithRetries } from "./snap/push.ts";
import { findStaleSubmodules, stage, warnOfStaleSubmodules } from "./snap/stage.ts";
import { pushFollowingTags } from "./snap/tags.ts";
import { chooseTarget } from "./snap/target.ts";
import type { SnapOptions, SnapResult } from "./snap/types.ts";

/**
 * Stages, commits if anything changed, and pushes. When another push came first, the user's own
 * commits are made again on top of it, and none that the remote has dropped. It never forces: if
 * they do not fit there it fails with `conflict`, and leaves them as they were.
 */
export async function snap(repo: Repository, options: SnapOptions = {}): Promise<SnapResult> {
  const { paths, message = "Snapshot", sign, noVerify } = options;
  const index = await checkPreconditions(repo, message);
  const target = chooseTarget(repo, options);
  const followsTags = repo.config.boolean("push.followTags");
  const job = { repo, target, options, start: repo.refs.head().oid };

  const stale = await findStaleSubmodules(repo, index);
  await stage(repo, paths, stale);
  const before = await treeOf(repo, job.start);
  await commitIfChanged(repo, before, { message, sign, noVerify });
  const head = repo.refs.head().oid;
  // A hook may have staged more, or less, so the commit itself is compared.
  const changes = await diffTrees(repo.objects, before, await treeOf(repo, head));

  const pushed = await pushWithRetries(job, head);
  const { changed, tip, commits, attempts } = pushed;
  const hasMoved = pushed.movesHead && await moveHeadToTip(repo, head!, tip!);
  const tags = changed && followsTags
    ? await pushFollowingTags(job, { ...pushed, movesHead: hasMoved })
    : [];
  warnOfStaleSubmodules(
    repo,
    hasMoved ? await findStaleSubmodules(repo, await readIndex(repo)) : stale,
  );
  const pathsOf = (test: (change: Change) => unknown) => changes.filter(test).map((c) => c.path);
  return {
    changed,
    commit: tip ?? null,
    branch: displayRefName(target.ref),
    added: pathsOf(({ before }) => !before),
    modified: pathsOf(({ before, after }) => before && after),
    deleted: pathsOf(({ after }) => !after),
    attempts,
    previous: pushed.previous ?? null,
    commits,
    ...tags.length > 0 && { tags },
  };
}

async function commitIfChanged(repo: Repository, tree: Oid, options: CommitOptions): Promise<void> {
  if ((await diffTreeToIndex(repo.objects, tree, await readIndex(repo))).length === 0) return;
  try {
    await commit(repo, options);
  } catch (error) {
    // A formatter in the pre-commit hook can undo every change.
    if (!hasCode(error, "nothing_to_commit")) throw error;
  }
}

/** Refuses, before anything is staged, whatever would stop the commit. Returns the index. */
async function checkPreconditions(repo: Repository, message: string): Promise<Index> {
  repo.requireWorktree();
  refuseOperationInProgress(repo, "snap");
  await requireCheckout(repo);
  // Staging would take the conflict markers for a resolution.
  const index = await readIndex(repo);
  refuseConflicts(index);
  resolveIdentity(repo, "author");
  resolveIdentity(repo, "committer");
  if (cleanMessage(message, "whitespace") !== "") return index;
  throw new GitsnapError("empty_message", "the commit message is empty");
}

/** After `clone --no-checkout` every file looks deleted, and a snap would push just that. */
async function requireCheckout(repo: Repository): Promise<void> {
  if (lstat(indexPath(repo))) return;
  if (await treeOf(repo, repo.refs.head().oid) === repo.hash.emptyTree) return;
  throw new GitsnapError("no_worktree", "HEAD is not checked out, so its files would be deleted", {
    hint: "Run 'gitsnap checkout' first. Or use 'gitsnap publish', which needs no checkout.",
  });
}

/** Moves HEAD and the worktree to the pushed tip. A failure is only a warning: the push stands. */
async function moveHeadToTip(repo: Repository, head: Oid, tip: Oid): Promise<boolean> {
  try {
    await updateWorktree(repo, { from: await treeOf(repo, head), to: await treeOf(repo, tip) });
    await updateRefs(repo, [
      { name: "ORIG_HEAD", to: head, reason: "updating ORIG_HEAD" },
      { name: "HEAD", to: tip, expected: head, reason: "snap: replayed on the remote's branch" },
    ]);
    return true;
  } catch (error) {
    const { message } = toGitsnapError(error);
    const warning = `the remote has your commits, but HEAD stays behind it: ${message}\n` +
      "Catch up with 'gitsnap pull --rebase --autostash'.";
    repo.context.notice("warning", warning);
    return false;
  }
}
