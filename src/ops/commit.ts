/**
 * `commit` fills in a plan for `makeCommit` (shared/commit/make.ts), which runs the hooks and
 * moves HEAD. Afterwards it clears the state of a stopped merge or pick, and runs `post-commit`.
 * In commit/:
 *
 *     fixup.ts      turns `--fixup` and `--squash` into a message
 *     basis.ts      finds the parents and the author
 *     message.ts    proposes the message, to which trailers.ts adds those of `--trailer`
 *
 * @module
 */
import { GitsnapError } from "../base/error.ts";
import type { Oid } from "../format/hash.ts";
import type { FilePatch } from "../format/patch/parse.ts";
import { treeOf } from "../history/tree/files.ts";
import { runHook } from "../store/hooks/hooks.ts";
import { resolveIdentity } from "../store/identity.ts";
import { clearMergeState, hasState, readStateOids } from "../store/operation_state.ts";
import type { Repository } from "../store/repository.ts";
import { type CommitBasis, findBasis } from "./commit/basis.ts";
import { proposeMessage } from "./commit/message.ts";
import type { CommitOptions } from "./commit/types.ts";
import { type CommitResult, editorEnv, makeCommit } from "./shared/commit/make.ts";
import { reflogAction } from "./shared/refs/reflog.ts";

export type { CommitOptions } from "./commit/types.ts";

/** Records what is staged as a new commit, concluding any merge, cherry-pick or revert. */
export function commit(repo: Repository, options: CommitOptions = {}): Promise<CommitResult> {
  return commitPicked(repo, undefined, options);
}

/** As `commit`, with the hunks that `pick` asks the user for once the options are found sound. */
export async function commitPicked(
  repo: Repository,
  pick: (() => Promise<FilePatch[]>) | undefined,
  given: CommitOptions,
): Promise<CommitResult> {
  const { options, basis } = await checkCommit(repo, given);
  // Both identities are settled first, so that no hook runs and no message is written in vain.
  const author = resolveIdentity(repo, "author", { ...basis.author, ...options.author });
  resolveIdentity(repo, "committer");

  const action = options.reflogAction ?? reflogAction(repo) ?? basis.action;
  const result = await makeCommit(repo, {
    head: basis.head,
    parents: basis.parents,
    extraHeaders: basis.extraHeaders,
    author,
    sign: options.sign,
    stage: { all: options.all, only: options.only, picked: await pick?.() },
    preHook: "pre-commit",
    noVerify: options.noVerify,
    editor: options.editor,
    checkTree: options.allowEmpty ? undefined : (tree) => refuseEmpty(repo, basis, tree),
    proposeMessage: () => proposeMessage(repo, basis, options),
    reflogMessage: (message) => `${action}: ${message.split("\n", 1)[0]}`,
  });
  await finishOperation(repo);
  await runHook(repo, "post-commit", { env: editorEnv(options.editor) });
  // The placeholder of `rebase --root` stands for no commit, so to amend it rewrites none.
  if (options.amend && readStateOids(repo, "rebase-merge/squash-onto")[0] !== basis.head) {
    const input = `${basis.head} ${result.oid}\n`;
    await (await import("./shared/rewrite/notes.ts")).copyNotes(repo, "amend", input);
    await runHook(repo, "post-rewrite", { args: ["amend"], input });
  }
  return result;
}

/** Settles what the options mean here, or refuses them. */
export async function checkCommit(
  repo: Repository,
  given: CommitOptions,
): Promise<{ options: CommitOptions; basis: CommitBasis }> {
  repo.requireWorktree();
  const options = (given.fixup ?? given.squash) === undefined
    ? given
    : await (await import("./commit/fixup.ts")).expandFixup(repo, given);
  return { options, basis: await findBasis(repo, options) };
}

async function refuseEmpty(repo: Repository, basis: CommitBasis, tree: Oid): Promise<void> {
  if (basis.isMerge || tree !== await treeOf(repo, basis.parents[0])) return;
  const hint = basis.action === "commit (amend)"
    ? "Amending would leave the commit empty. Use --allow-empty, or drop it with 'gitsnap reset HEAD^'."
    : basis.action === "commit (cherry-pick)"
    ? "The picked commit is now empty. Use 'gitsnap commit --allow-empty', or 'gitsnap cherry-pick --skip'."
    : "Stage changes with 'gitsnap add', or use -a or --allow-empty.";
  throw new GitsnapError("nothing_to_commit", "nothing to commit", { hint });
}

async function finishOperation(repo: Repository): Promise<void> {
  if (hasState(repo, "MERGE_RR")) await (await import("./shared/merge/rerere.ts")).rerere(repo);
  if (hasState(repo, "MERGE_AUTOSTASH")) {
    await (await import("./shared/merge/autostash.ts")).applyAutostash(repo, "MERGE_AUTOSTASH");
  }
  await clearMergeState(repo);
}
