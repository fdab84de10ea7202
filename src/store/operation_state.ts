/**
 * What a merge, cherry-pick, revert or rebase leaves in the git directory when it stops for the
 * user. These are git's own files and pseudorefs, so either program can finish what the other began:
 *
 *     MERGE_HEAD, MERGE_MODE           the commits being merged, and whether --no-ff was given
 *     CHERRY_PICK_HEAD, REVERT_HEAD    the commit being applied or undone
 *     MERGE_MSG, SQUASH_MSG            the message proposed for the next commit
 *     sequencer/                       the rest of a cherry-pick or revert of several commits
 *     rebase-merge/, rebase-apply/     a rebase, or `git am`
 *
 * @module
 */
import { join } from "@std/path";
import { corrupt, GitsnapError } from "../base/error.ts";
import type { Oid } from "../format/hash.ts";
import { STASH_REF } from "../format/refs/name.ts";
import { lstat, readText, removeAll } from "../system/files.ts";
import { PendingFile } from "../system/pending_file.ts";
import type { Repository } from "./repository.ts";

/** Something that was begun and waits for the user. */
export type PendingOperation = "merge" | "cherry-pick" | "revert" | "rebase" | "am";

/** A repository, or another of its worktrees. */
type Worktree = Pick<Repository, "gitDir" | "refs">;

/** The state that the ref backend stores. `MERGE_HEAD` can hold several ids, and is always a file. */
const PSEUDOREFS = new Set([
  "CHERRY_PICK_HEAD",
  "REVERT_HEAD",
  "REBASE_HEAD",
  "AUTO_MERGE",
  "MERGE_AUTOSTASH",
]);

export interface RebaseInProgress {
  directory: "rebase-merge" | "rebase-apply";
  /** The full name of the branch being rebased; absent if HEAD was detached. */
  branch: string | undefined;
  onto: Oid | undefined;
}

export function hasState({ gitDir, refs }: Worktree, name: string): boolean {
  if (PSEUDOREFS.has(name)) return refs.backend.readPseudoref(name) !== undefined;
  return lstat(join(gitDir, name)) !== undefined;
}

export function readState({ gitDir, refs }: Worktree, name: string): string | undefined {
  return PSEUDOREFS.has(name) ? refs.backend.readPseudoref(name) : readText(join(gitDir, name));
}

/** Writes the files in the order given, leaving out those that are `undefined`. */
export function writeState(
  { gitDir, refs }: Worktree,
  files: Record<string, string | undefined>,
): void {
  for (const [name, content] of Object.entries(files)) {
    if (content === undefined) continue;
    if (PSEUDOREFS.has(name)) {
      refs.backend.writePseudoref(name, content.trim());
      continue;
    }
    // No lock: a stale one would stop the next attempt after it has changed the files.
    using file = PendingFile.create(gitDir, "tmp_state_");
    file.write(content).commitAs(join(gitDir, name));
  }
}

export function removeState({ gitDir, refs }: Worktree, ...names: string[]): void {
  for (const name of names) {
    if (PSEUDOREFS.has(name)) refs.backend.writePseudoref(name, null);
    else removeAll(join(gitDir, name));
  }
}

/** The ids in a file such as `MERGE_HEAD`, one on each line; none if it is absent. */
export function readStateOids(repo: Repository, name: string): Oid[] {
  const oids = readState(repo, name)?.match(/\S+/g) ?? [];
  if (oids.every((oid) => repo.hash.isOid(oid))) return oids;
  throw corrupt(`'${name}'`, "it holds something other than object ids");
}

export function rebaseInProgress(worktree: Worktree): RebaseInProgress | undefined {
  const directory = (["rebase-merge", "rebase-apply"] as const).find((name) =>
    hasState(worktree, name) && !hasState(worktree, `${name}/applying`)
  );
  if (!directory) return undefined;
  const headName = readState(worktree, `${directory}/head-name`)?.trimEnd();
  const branch = headName?.startsWith("refs/") ? headName : undefined;
  return { directory, branch, onto: readState(worktree, `${directory}/onto`)?.trimEnd() };
}

/** What the sequencer is in the middle of, even when the current step has been committed. */
export function sequenceInProgress(worktree: Worktree): "cherry-pick" | "revert" | undefined {
  const command = /^\s*(pick|p|revert)\s/.exec(readState(worktree, "sequencer/todo") ?? "")?.[1];
  return command === undefined ? undefined : command === "revert" ? "revert" : "cherry-pick";
}

/** The stopped operation. Of several, such as a merge inside a rebase, the one to finish first. */
export function operationInProgress(worktree: Worktree): PendingOperation | undefined {
  if (hasState(worktree, "MERGE_HEAD")) return "merge";
  if (hasState(worktree, "rebase-apply/applying")) return "am";
  if (rebaseInProgress(worktree)) return "rebase";
  if (hasState(worktree, "CHERRY_PICK_HEAD")) return "cherry-pick";
  if (hasState(worktree, "REVERT_HEAD")) return "revert";
  return sequenceInProgress(worktree);
}

/** Fails with `operation_in_progress`. `action` completes "cannot …", as "switch branch" does. */
export function refuseOperationInProgress(worktree: Worktree, action: string): void {
  const operation = operationInProgress(worktree);
  if (operation) throw inProgressError(operation, action);
}

export function inProgressError(operation: PendingOperation, action: string): GitsnapError {
  const [what, command] = operation === "am"
    ? ["'git am'", "git am"]
    : [`a ${operation}`, `gitsnap ${operation}`];
  return new GitsnapError("operation_in_progress", `cannot ${action}: ${what} is in progress`, {
    hint: `Finish it with '${command} --continue', or give it up with '${command} --abort'.`,
    data: { operation },
  });
}

export function notInProgressError(operation: PendingOperation): GitsnapError {
  return new GitsnapError("no_operation_in_progress", `no ${operation} is in progress`, {
    hint: "Run 'gitsnap status' to see where things stand.",
    data: { operation },
  });
}

/**
 * Forgets a stopped merge, cherry-pick or revert, as a commit, reset or checkout does. A rebase
 * stays, and so does a sequence that has more steps to come.
 */
export async function clearMergeState(repo: Repository): Promise<void> {
  const wasPicking = hasState(repo, "CHERRY_PICK_HEAD") || hasState(repo, "REVERT_HEAD");
  const isLastStep = !readState(repo, "sequencer/todo")?.trim().includes("\n");
  if (wasPicking && isLastStep) removeState(repo, "sequencer");
  await keepAutostash(repo, "MERGE_AUTOSTASH");
  removeState(repo, "MERGE_HEAD", "CHERRY_PICK_HEAD", "REVERT_HEAD", "AUTO_MERGE");
  removeState(repo, "MERGE_MODE", "MERGE_MSG", "MERGE_RR", "SQUASH_MSG");
}

/** Moves the autostash that the state `name` holds to the stash list. */
export async function keepAutostash(repo: Repository, name: string): Promise<void> {
  for (const to of readStateOids(repo, name)) {
    const { updateRefs } = await import("./refs/transaction.ts");
    await updateRefs(repo, [{ name: STASH_REF, to, reason: "autostash", forceLog: true }]);
    repo.context.notice(
      "warning",
      "your uncommitted changes are safe in the stash; get them back with 'gitsnap stash pop'",
    );
  }
  removeState(repo, name);
}
