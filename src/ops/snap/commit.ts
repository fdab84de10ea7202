/** The local half of a snap: its checks, the staging and the commit. */
import { GitsnapError, hasCode } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { cleanMessage } from "../../format/object/message.ts";
import { BRANCHES, branchRef, tagRef, TAGS, withoutPrefix } from "../../format/refs/name.ts";
import { diffTreeToIndex } from "../../history/diff/index.ts";
import { treeOf } from "../../history/tree/files.ts";
import type { Settings } from "../../store/config/config.ts";
import { resolveIdentity } from "../../store/identity.ts";
import type { Index } from "../../store/index/index.ts";
import { indexPath, lockIndex, readIndex } from "../../store/index/io.ts";
import { refuseConflicts, writeIndexTree } from "../../store/index/write_tree.ts";
import { refuseOperationInProgress } from "../../store/operation_state.ts";
import type { Repository } from "../../store/repository.ts";
import { lstat } from "../../system/files.ts";
import { commit } from "../commit.ts";
import { createCommit, refuseNul } from "../shared/commit/create.ts";
import { inspectStaged } from "./inspect.ts";
import { refuseTakenTag } from "./new_tag.ts";
import type { SnapJob } from "./target.ts";
import type { SnapOptions } from "./types.ts";

const DEFAULT_MESSAGE = "Snapshot";

/** Refuses the options that no repository could follow. Returns the full name of the tag, if any. */
export function checkOptions(settings: Settings, options: SnapOptions): string | undefined {
  const { message = DEFAULT_MESSAGE, author, branch, tag, tagMessage } = options;
  resolveIdentity(settings, "author", author);
  resolveIdentity(settings, "committer");
  if (cleanMessage(message, "whitespace") === "") {
    throw new GitsnapError("empty_message", "the commit message is empty");
  }
  if (branch !== undefined) branchRef(withoutPrefix(BRANCHES, branch));
  if (tagMessage !== undefined && tag === undefined) {
    throw new GitsnapError("invalid_argument", "--tag-message needs --tag", {
      hint: "Name the tag with --tag <name>.",
    });
  }
  refuseNul(tagMessage ?? "");
  return tag === undefined ? undefined : tagRef(withoutPrefix(TAGS, tag));
}

/** Refuses, before anything is staged, a state that would stop the commit. Returns the index. */
export async function checkRepository(repo: Repository): Promise<Index> {
  repo.requireWorktree();
  refuseOperationInProgress(repo, "snap");
  await requireCheckout(repo);
  // Staging would take the conflict markers for a resolution.
  const index = await readIndex(repo);
  refuseConflicts(index);
  return index;
}

/** After `clone --no-checkout` every file looks deleted, and a snap would push just that. */
async function requireCheckout(repo: Repository): Promise<void> {
  if (lstat(indexPath(repo))) return;
  if (await treeOf(repo, repo.refs.head().oid) === repo.hash.emptyTree) return;
  throw new GitsnapError("no_worktree", "HEAD is not checked out, so its files would be deleted", {
    hint: "Run 'gitsnap checkout' first. Or use 'gitsnap publish', which needs no checkout.",
  });
}

/**
 * Commits what is staged, if there is anything, and returns the commit to push. If `strict` or a
 * taken tag refuses the commit, the index is `unstaged` again.
 */
export async function commitStaged(job: SnapJob, unstaged: Index): Promise<Oid | undefined> {
  const { repo, start, tag, options } = job;
  const { message = DEFAULT_MESSAGE, author, signoff, allowEmpty, sign, noVerify } = options;
  const index = job.staged = await readIndex(repo);
  const changes = await diffTreeToIndex(repo.objects, await treeOf(repo, start), index);
  const needsCommit = changes.length > 0 || allowEmpty;
  try {
    if (options.strict) await inspectStaged(job, changes);
    if (tag && needsCommit) await refuseTakenTag(job, tag);
  } catch (error) {
    using locked = await lockIndex(repo);
    locked.index = unstaged;
    unstaged.isDirty = true;
    await locked.commit();
    throw error;
  }
  if (!needsCommit) return start;
  if (options.dryRun) {
    const tree = await writeIndexTree(repo.objects, index);
    const parents = start ? [start] : [];
    const person = resolveIdentity(repo, "author", author);
    const draft = { tree, parents, message, author: person, sign: false };
    return (await createCommit(repo, repo.objects, draft)).oid;
  }
  try {
    await commit(repo, { message, author, signoff, allowEmpty, sign, noVerify });
  } catch (error) {
    // A formatter in the pre-commit hook can undo every change.
    if (!hasCode(error, "nothing_to_commit")) throw error;
  }
  return repo.refs.head().oid;
}
