import { GitsnapError } from "../base/error.ts";
import type { Commit } from "../format/object/commit.ts";
import type { Oid } from "../format/hash.ts";
import type { Identity } from "../format/object/identity.ts";
import type { CleanupMode } from "../format/object/message.ts";
import { displayRefName } from "../format/refs/name.ts";
import { hasHook, requireHookApproval, runHook } from "../store/hooks/hooks.ts";
import { resolveIdentity } from "../store/identity.ts";
import { clearMergeState, hasState } from "../store/operation_state.ts";
import { updateRefs } from "../store/refs/transaction.ts";
import type { Repository } from "../store/repository.ts";
import { type CommitBasis, findBasis } from "./commit/basis.ts";
import { CommitContent } from "./shared/commit/content.ts";
import { commitMessage } from "./commit/message.ts";
import { createCommit } from "./shared/commit/create.ts";
import type { MessageEditor } from "./shared/commit/edit_message.ts";

/** Options of {@linkcode commit}. */
export interface CommitOptions {
  /** By default the message of the amended commit, or that which a stopped merge or pick left. */
  message?: string;
  /** Lets a person write or change the message. */
  editor?: MessageEditor;
  /** How to tidy the message. By default `commit.cleanup`. */
  cleanup?: CleanupMode | "default";
  /** First stage every change to a tracked file. */
  all?: boolean;
  /** Commit only these tracked paths, as they are on disk. An empty list means none at all. */
  only?: readonly string[];
  /** Replace the current commit. */
  amend?: boolean;
  /** Take the message and author from this revision. */
  reuse?: string;
  /** Overrides the author, part by part. */
  author?: Partial<Identity>;
  /** Do not keep the author of an amended, reused or picked commit. */
  resetAuthor?: boolean;
  /** Add a `Signed-off-by` line. */
  signoff?: boolean;
  /** Whether to sign, or with which key. By default as `commit.gpgSign` and the environment ask. */
  sign?: boolean | string;
  /** Commit even when nothing has changed. */
  allowEmpty?: boolean;
  /** Commit even without a message. */
  allowEmptyMessage?: boolean;
  /** Skip the `pre-commit` and `commit-msg` hooks. */
  noVerify?: boolean;
  /** What the reflog calls this, in place of `commit`. */
  reflogAction?: string;
}

/** A commit that was just made. */
export interface CommitResult {
  /** Its id. */
  oid: Oid;
  /** The short name of the branch that it is on; absent when HEAD is detached. */
  branch?: string;
  /** The id of its tree. */
  tree: Oid;
  /** The commits that it follows. */
  parents: Oid[];
  /** Who wrote it. */
  author: Identity;
  /** Who recorded it. */
  committer: Identity;
  /** Its message, as stored. */
  message: string;
}

/** Records what is staged as a new commit, concluding any merge, cherry-pick or revert. */
export async function commit(repo: Repository, options: CommitOptions = {}): Promise<CommitResult> {
  repo.requireWorktree();
  const basis = await findBasis(repo, options);
  // Both identities are settled first, so that no hook runs and no message is written in vain.
  const author = resolveIdentity(repo, "author", { ...basis.author, ...options.author });
  resolveIdentity(repo, "committer");

  using content = await CommitContent.gather(repo, basis.head, options);
  const env = async () => ({
    GIT_INDEX_FILE: await content.share(),
    GIT_AUTHOR_NAME: author.name,
    GIT_AUTHOR_EMAIL: author.email,
    GIT_AUTHOR_DATE: `@${author.timestamp} ${author.timezone}`,
    ...options.editor ? {} : { GIT_EDITOR: ":" },
  });
  if (!options.noVerify && hasHook(repo, "pre-commit")) {
    await requireHookApproval(repo, "pre-commit", { env: await env() });
    await content.reload();
  }
  const { tree } = content;
  if (!options.allowEmpty) await refuseEmpty(repo, basis, tree);
  const message = await commitMessage(repo, basis, options, env);
  const { parents, extraHeaders } = basis;
  const { sign } = options;
  const created = await createCommit(repo, repo.objects, {
    tree,
    parents,
    message,
    author,
    sign,
    extraHeaders,
  });
  const action = options.reflogAction ?? repo.context.env.GIT_REFLOG_ACTION ?? basis.action;
  const reason = `${action}: ${message.split("\n", 1)[0]}`;
  const result = await advanceHead(repo, created, basis.head, reason, () => content.keep());
  await finishOperation(repo);
  await runHook(repo, "post-commit", { env: options.editor ? {} : { GIT_EDITOR: ":" } });
  if (options.amend) {
    await runHook(repo, "post-rewrite", {
      args: ["amend"],
      input: `${basis.head} ${result.oid}\n`,
    });
  }
  return result;
}

/** Moves HEAD to a new commit, unless something else has moved it from `expected` meanwhile. */
export async function advanceHead(
  repo: Repository,
  { oid, tree, parents, author, committer, message }: Commit & { oid: Oid },
  expected: Oid | undefined,
  reason: string,
  first?: () => Promise<void>,
): Promise<CommitResult> {
  await updateRefs(repo, [{ name: "HEAD", to: oid, expected: expected ?? null, reason }], first);
  const { branch } = repo.refs.head();
  return {
    oid,
    branch: branch && displayRefName(branch),
    tree,
    parents,
    author,
    committer,
    message,
  };
}

async function refuseEmpty(repo: Repository, basis: CommitBasis, tree: Oid): Promise<void> {
  const [parent] = basis.parents;
  if (basis.isMerge) return;
  if (tree !== (parent ? (await repo.objects.readCommit(parent)).tree : repo.hash.emptyTree)) {
    return;
  }
  const hint = basis.action === "commit (amend)"
    ? "Amending would leave the commit empty. Use --allow-empty, or drop it with 'gitsnap reset HEAD^'."
    : basis.action === "commit (cherry-pick)"
    ? "The picked commit is now empty. Use 'gitsnap commit --allow-empty', or 'gitsnap cherry-pick --skip'."
    : "Stage changes with 'gitsnap add', or use -a or --allow-empty.";
  throw new GitsnapError("nothing_to_commit", "nothing to commit", { hint });
}

async function finishOperation(repo: Repository): Promise<void> {
  if (hasState(repo, "MERGE_AUTOSTASH")) {
    await (await import("./shared/merge/autostash.ts")).applyAutostash(repo, "MERGE_AUTOSTASH");
  }
  await clearMergeState(repo);
}
