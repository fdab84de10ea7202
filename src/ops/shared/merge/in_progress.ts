/** A merge, pick or rebase whose files are checked out stays in progress until it is committed. */
import { GitsnapError, withHint } from "../../../base/error.ts";
import { resolveIdentity, type Role } from "../../../store/identity.ts";
import type { PendingOperation } from "../../../store/operation_state.ts";
import { checkHeadCanMove } from "../../../store/refs/transaction.ts";
import type { Repository } from "../../../store/repository.ts";
import { cleanupMode, commentCharFor, type MessageEditor } from "../commit/edit_message.ts";

/** Options of the operations that go on after a conflict was resolved. */
export interface ContinueOptions {
  /** Lets a person change the message of the commit that was resolved. */
  editor?: MessageEditor;
}

/** Fails as the commit would, but before the files change. Hooks and signing may still fail later. */
export function checkCanCommit(repo: Repository, roles: readonly Role[]): void {
  for (const role of roles) resolveIdentity(repo, role);
  cleanupMode(repo, undefined, false);
  commentCharFor(repo);
  repo.config.boolean("commit.gpgSign");
  checkHeadCanMove(repo);
}

/** For a commit that failed with its files in place: as in git, the operation waits for the user. */
export function leftInProgress(error: unknown, operation: PendingOperation): unknown {
  if (!(error instanceof GitsnapError)) return error;
  const advice = `The ${operation} is staged but not committed. ` +
    `Finish it with 'gitsnap ${operation} --continue', or give it up with --abort.`;
  return withHint(error, error.hint ? `${error.hint}\n${advice}` : advice);
}
