/** What a snap refuses before it stages or writes anything. */
import { GitsnapError } from "../../base/error.ts";
import { cleanMessage } from "../../format/object/message.ts";
import { BRANCHES, branchRef, tagRef, TAGS, withoutPrefix } from "../../format/refs/name.ts";
import { treeOf } from "../../history/tree/files.ts";
import type { Settings } from "../../store/config/config.ts";
import { resolveIdentity } from "../../store/identity.ts";
import type { Index } from "../../store/index/index.ts";
import { indexPath, readIndex } from "../../store/index/io.ts";
import { refuseConflicts } from "../../store/index/write_tree.ts";
import { refuseOperationInProgress } from "../../store/operation_state.ts";
import type { Repository } from "../../store/repository.ts";
import { lstat } from "../../system/files.ts";
import { refuseNul } from "../shared/commit/create.ts";
import type { SnapOptions } from "./types.ts";

export const DEFAULT_MESSAGE = "Snapshot";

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
