import { GitsnapError, hasCode } from "../base/error.ts";
import type { Oid } from "../format/hash.ts";
import { cleanMessage } from "../format/message.ts";
import { displayRefName } from "../format/ref_name.ts";
import { diffTreeToIndex } from "../history/staged.ts";
import type { Change } from "../history/tree_diff.ts";
import { resolveIdentity } from "../store/identity.ts";
import { indexPath, readIndex } from "../store/index_io.ts";
import { refuseConflicts } from "../store/index_tree.ts";
import { refuseOperationInProgress } from "../store/operation_state.ts";
import { updateRefs } from "../store/ref_update.ts";
import type { Repository } from "../store/repository.ts";
import { lstat } from "../system/files.ts";
import { add } from "./add.ts";
import { commit } from "./commit.ts";
import { moveFiles, treeOf } from "./move_files.ts";
import { deliver } from "./snap/deliver.ts";
import { chooseTarget } from "./snap/target.ts";
import type { SnapOptions, SnapResult } from "./snap/types.ts";

/**
 * Stages, commits if anything changed, and pushes. When another push came first, the local commits
 * are made again on top of it. It never forces: if they do not fit there it fails with `conflict`,
 * and leaves them as they were.
 */
export async function snap(repo: Repository, options: SnapOptions = {}): Promise<SnapResult> {
  const { paths, message = "Snapshot", sign, noVerify } = options;
  await refuseToStart(repo, message);
  const target = chooseTarget(repo, options);

  await add(repo, { paths });
  const start = repo.refs.head().oid;
  const index = await readIndex(repo);
  const changes = await diffTreeToIndex(repo.objects, await treeOf(repo, start), index);
  if (changes.length > 0) await commit(repo, { message, sign, noVerify });

  const head = repo.refs.head().oid;
  const { changed, tip, attempts } = await deliver({ repo, target, options, start }, head);
  if (target.follows && head && tip && tip !== head) await catchUp(repo, head, tip);
  const pathsOf = (test: (change: Change) => unknown) => changes.filter(test).map((c) => c.path);
  return {
    changed,
    commit: tip ?? null,
    branch: displayRefName(target.ref),
    added: pathsOf(({ before }) => !before),
    modified: pathsOf(({ before, after }) => before && after),
    deleted: pathsOf(({ after }) => !after),
    attempts,
  };
}

/** What would stop the commit is found before anything is staged. */
async function refuseToStart(repo: Repository, message: string): Promise<void> {
  repo.requireWorktree();
  refuseOperationInProgress(repo, "snap");
  await requireCheckout(repo);
  // Staging would take the conflict markers for a resolution.
  refuseConflicts(await readIndex(repo));
  resolveIdentity(repo, "author");
  resolveIdentity(repo, "committer");
  if (cleanMessage(message, "whitespace") !== "") return;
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

/** Moves HEAD and the files to what was pushed. The push stands even if local work is in the way. */
async function catchUp(repo: Repository, head: Oid, tip: Oid): Promise<void> {
  try {
    await moveFiles(repo, { from: await treeOf(repo, head), to: await treeOf(repo, tip) });
  } catch (error) {
    if (!hasCode(error, "local_changes")) throw error;
    const warning = `the remote has your commits, but HEAD stays behind it: ${error.message}\n` +
      "Catch up with 'gitsnap pull --rebase --autostash'.";
    return repo.context.notice("warning", warning);
  }
  await updateRefs(repo, [
    { name: "ORIG_HEAD", to: head, reason: "updating ORIG_HEAD" },
    { name: "HEAD", to: tip, expected: head, reason: "snap: replayed on the remote's branch" },
  ]);
}
