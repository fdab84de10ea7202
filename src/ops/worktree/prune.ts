import { join } from "@std/path";
import { compareText } from "../../base/text.ts";
import type { Repository } from "../../store/repository.ts";
import { listDirectory, lstat, stat } from "../../system/files.ts";
import { parseExpiry } from "../shared/expiry.ts";
import { deleteRecord, lockOf, recordedGitFile } from "./links.ts";
import type { PrunedWorktree, WorktreeExpiry } from "./types.ts";

/** Deletes the records of linked worktrees that are gone and not locked. No branch is touched. */
export function pruneWorktrees(
  repo: Repository,
  options: WorktreeExpiry & {
    /** Only report what would be deleted. */
    dryRun?: boolean;
  } = {},
): PrunedWorktree[] {
  const expiry = expiryOf(options);
  const records = join(repo.commonDir, "worktrees");
  const taken = new Set([repo.commonDir]);
  const pruned: PrunedWorktree[] = [];
  for (const id of listDirectory(records).map(({ name }) => name).sort(compareText)) {
    const gitDir = join(records, id);
    let reason = whyPrunable(gitDir, expiry);
    const gitFile = !reason && lockOf(gitDir) === undefined && recordedGitFile(gitDir);
    if (gitFile && taken.has(gitFile)) reason = "duplicate entry";
    if (gitFile) taken.add(gitFile);
    if (!reason) continue;
    if (!options.dryRun) deleteRecord(repo, gitDir);
    pruned.push({ id, reason });
  }
  return pruned;
}

export function expiryOf({ expire = "now" }: WorktreeExpiry): number {
  return parseExpiry(expire, "--expire");
}

/** In git's words, which scripts read. The index tells when the worktree was last used. */
export function whyPrunable(gitDir: string, expiry: number): string | undefined {
  if (!stat(gitDir)?.isDirectory) return "not a valid directory";
  if (lockOf(gitDir) !== undefined) return undefined;
  const gitFile = recordedGitFile(gitDir);
  if (gitFile === undefined) return "gitdir file does not exist";
  if (gitFile === "") return "invalid gitdir file";
  const lastUse = stat(join(gitDir, "index"))?.mtime;
  if (lstat(gitFile) || (lastUse && Math.floor(lastUse.getTime() / 1000) > expiry)) {
    return undefined;
  }
  return "gitdir file points to non-existent location";
}
