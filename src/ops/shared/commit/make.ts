/**
 * How a commit is made on HEAD. `makeCommit` takes the steps in order:
 *
 *     content.ts         writes the index as a tree, after staging.ts for `-a` or paths
 *     edit_message.ts    passes the message through its hooks and the editor, after sign_off.ts
 *     create.ts          signs and stores the commit object
 *
 * `commit` and `merge` call it. Cherry-pick, revert, `rebase --continue` and snap call `commit`,
 * which also runs `post-commit`. A commit that runs no hook (a stash, a commit that a rebase
 * replays in memory, a publish) needs only `createCommit`.
 *
 * @module
 */
import type { Oid } from "../../../format/hash.ts";
import type { Identity } from "../../../format/object/identity.ts";
import { displayRefName } from "../../../format/refs/name.ts";
import { hasHook, requireHookApproval } from "../../../store/hooks/hooks.ts";
import { updateRefs } from "../../../store/refs/transaction.ts";
import type { Repository } from "../../../store/repository.ts";
import { CommitContent, type Staging } from "./content.ts";
import { createCommit, type NewCommit } from "./create.ts";
import { type DraftOptions, finishMessage, type MessageEditor } from "./edit_message.ts";

/** What differs between the operations that commit. */
export interface CommitPlan extends Pick<NewCommit, "parents" | "extraHeaders" | "sign"> {
  /** Where HEAD is. The commit fails if another process moves HEAD meanwhile. */
  head: Oid | undefined;
  /** By default the configured author. Hooks are told of an author that is given here. */
  author?: Identity;
  stage?: Staging;
  /** The hook that may refuse or change the staged files. */
  preHook: "pre-commit" | "pre-merge-commit";
  /** Skips `preHook` and `commit-msg`. */
  noVerify?: boolean;
  editor?: MessageEditor;
  /** Throws if the tree is not worth a commit. */
  checkTree?(tree: Oid): Promise<void>;
  /** Called once the tree is accepted, so that an empty commit is reported before a bad template. */
  proposeMessage(): ProposedMessage | Promise<ProposedMessage>;
  reflogMessage(message: string): string;
}

/** A commit message before hooks and the editor have seen it. */
export interface ProposedMessage
  extends Pick<DraftOptions, "fileName" | "text" | "cleanup" | "verbose"> {
  /** The arguments that tell `prepare-commit-msg` where the text comes from. */
  source: string[];
  /** Throws if the finished message must not be committed. */
  check(message: string): void;
}

/** Commits the index and moves HEAD. If a step fails, `plan.stage` leaves nothing staged. */
export async function makeCommit(repo: Repository, plan: CommitPlan): Promise<CommitResult> {
  const { head, parents, extraHeaders, author, sign, editor, noVerify } = plan;
  using content = await CommitContent.prepare(repo, head, plan.stage ?? {});
  const env = async () => ({
    GIT_INDEX_FILE: await content.indexFile(),
    ...author && authorEnv(author),
    ...editorEnv(editor),
  });
  if (!noVerify && hasHook(repo, plan.preHook)) {
    await requireHookApproval(repo, plan.preHook, { env: await env() });
    await content.reload();
  }
  const { tree } = content;
  await plan.checkTree?.(tree);

  const { source, check, ...draft } = await plan.proposeMessage();
  const hooks = { source, verify: !noVerify, env };
  const message = await finishMessage(repo, { ...draft, editor, hooks });
  check(message);

  const fields = { tree, parents, message, author, sign, extraHeaders };
  const commit = await createCommit(repo, repo.objects, fields);
  const reason = plan.reflogMessage(message);
  const update = { name: "HEAD", to: commit.oid, expected: head ?? null, reason };
  await updateRefs(repo, [update], () => content.writeIndex());

  const { branch } = repo.refs.head();
  return {
    oid: commit.oid,
    branch: branch && displayRefName(branch),
    tree,
    parents: commit.parents,
    author: commit.author,
    committer: commit.committer,
    message: commit.message,
  };
}

/** Git sets `GIT_EDITOR=:` to tell a hook that no editor will open. */
export function editorEnv(editor: MessageEditor | undefined): Record<string, string> {
  return editor ? {} : { GIT_EDITOR: ":" };
}

function authorEnv({ name, email, timestamp, timezone }: Identity): Record<string, string> {
  return {
    GIT_AUTHOR_NAME: name,
    GIT_AUTHOR_EMAIL: email,
    GIT_AUTHOR_DATE: `@${timestamp} ${timezone}`,
  };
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
