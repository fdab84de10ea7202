/** The end of a merge whose files are in place: its state files, and its commit. */
import type { Oid } from "../../format/hash.ts";
import type { TreeMerge } from "../../history/merge/types.ts";
import { removeState, writeState } from "../../store/operation_state.ts";
import type { Repository } from "../../store/repository.ts";
import { mergeTagHeaders } from "../shared/commit/create.ts";
import { cleanupMode, emptyMessage } from "../shared/commit/edit_message.ts";
import { makeCommit } from "../shared/commit/make.ts";
import { signOff } from "../shared/commit/sign_off.ts";
import { conflictComment } from "../shared/merge/conflicts.ts";
import { shortlog } from "./shortlog.ts";
import { defaultMessage, type MergeTarget } from "./target.ts";
import type { MergeOptions } from "./types.ts";

/** Leaves the files from which `commit` can conclude the merge, and returns the message. */
export async function writeMergeState(
  repo: Repository,
  head: Oid,
  target: MergeTarget,
  merge: TreeMerge,
  options: MergeOptions,
): Promise<string> {
  const title = options.message?.replace(/\n?$/, "\n") ?? await defaultMessage(repo, target);
  const given = title + await shortlog(repo, head, target, options);
  const message = options.signoff ? signOff(repo, given) : given;
  writeState(repo, {
    MERGE_MSG: message + conflictComment(repo, merge, options.cleanup),
    MERGE_MODE: options.fastForward === false ? "no-ff" : "",
    MERGE_HEAD: `${target.object}\n`,
  });
  return message;
}

/** Makes the merge commit. If a hook or the editor declines, the merge stays in progress. */
export async function commitMerge(
  repo: Repository,
  { head, target, text, reason }: { head: Oid; target: MergeTarget; text: string; reason: string },
  options: MergeOptions,
): Promise<Oid> {
  const { editor, cleanup, noVerify, sign } = options;
  // Git adds no final newline of its own, which shows under `--cleanup=verbatim`.
  const keepsNewline = editor || options.signoff || options.message?.endsWith("\n");
  const { oid } = await makeCommit(repo, {
    head,
    parents: [head, target.commit],
    extraHeaders: await mergeTagHeaders(repo, [target.object]),
    sign,
    preHook: "pre-merge-commit",
    noVerify,
    editor,
    proposeMessage: () => ({
      fileName: "MERGE_MSG",
      text: keepsNewline ? text : text.replace(/\n$/, ""),
      cleanup: cleanupMode(repo, cleanup, editor !== undefined),
      source: ["merge"],
      check(message) {
        if (message === "") throw emptyMessage();
      },
    }),
    reflogMessage: () => reason,
  });
  removeState(repo, "MERGE_HEAD", "MERGE_MODE", "MERGE_MSG");
  return oid;
}
