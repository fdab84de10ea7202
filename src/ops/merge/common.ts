/** What merge, cherry-pick, revert and rebase share. */
import { GitsnapError, unsupported } from "../../base/error.ts";
import { parseBoolean } from "../../format/config.ts";
import type { Oid } from "../../format/hash.ts";
import type { MergeSettings, TreeMerge } from "../../history/merge/types.ts";
import { resolveIdentity, type Role } from "../../store/identity.ts";
import type { Index } from "../../store/index.ts";
import type { PendingOperation } from "../../store/operation_state.ts";
import { checkHeadCanMove } from "../../store/ref_update.ts";
import type { Repository } from "../../store/repository.ts";
import type { Attributes } from "../../worktree/attributes.ts";
import { mergeSettings } from "./settings.ts";
import { cleanupMode, commentCharFor, commented, type MessageEditor } from "../commit/draft.ts";

/** How conflicts are settled and new commits made. */
export interface MergeStyle {
  /** Settles conflicting lines for one side, as `-X` does. In a rebase, "ours" is the new base. */
  favor?: "ours" | "theirs";
  /** Whether to sign, or with which key. By default as `commit.gpgSign` and the environment ask. */
  sign?: boolean | string;
}

/** Options of the operations that go on after a conflict was resolved. */
export interface ContinueOptions {
  /** Lets a person change the message of the commit that was resolved. */
  editor?: MessageEditor;
}

export function settingsFor(
  repo: Repository,
  { favor }: MergeStyle,
  index?: Index,
  attributes?: Attributes,
): MergeSettings & { shorten(oid: Oid): string } {
  return { ...mergeSettings(repo, index, attributes), favor };
}

/** Reads the `-X` options that git saved in its state files. */
export function favorOf(strategyOptions: readonly string[]): MergeStyle["favor"] {
  let favor: MergeStyle["favor"];
  for (const option of strategyOptions) {
    if (option === "ours" || option === "theirs") favor = option;
    else throw unsupported(`the merge option '${option}'`, "Go on with git, or abort.");
  }
  return favor;
}

/** Fails as the commit would, but before the files change. Hooks and signing can only be tried. */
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
  const { code, message, hint, data } = error;
  const wayOut = `The ${operation} is staged but not committed. ` +
    `Finish it with 'gitsnap ${operation} --continue', or give it up with --abort.`;
  const details = { hint: hint ? `${hint}\n${wayOut}` : wayOut, data, cause: error };
  return new GitsnapError(code, message, details);
}

export function conflictedPaths({ conflicts }: TreeMerge): string[] {
  return conflicts.map(({ path }) => path);
}

/** What follows the proposed message after a conflict. */
export function conflictComment(repo: Repository, merge: TreeMerge): string {
  if (merge.isClean) return "";
  const lines = ["Conflicts:", ...conflictedPaths(merge).map((path) => `\t${path}`)];
  return `\n${commented(lines.join("\n"), commentCharFor(repo))}`;
}

/** Refuses each of these settings unless it is absent or off. */
export function refuseSettings({ config }: Repository, ...keys: string[]): void {
  for (const key of keys) {
    const entry = config.entriesOf(key).at(-1);
    if (entry && parseBoolean(entry.value) !== false) {
      throw unsupported(`the setting ${key}`, `Run gitsnap with -c ${key}=false, or use git.`);
    }
  }
}
