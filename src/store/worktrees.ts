/** A repository's worktrees: the main one, and those that `git worktree add` linked to it. */
import { basename, dirname, join, resolve } from "@std/path";
import { GitsnapError } from "../base/error.ts";
import { compareText } from "../base/text.ts";
import { BRANCHES } from "../format/refs/name.ts";
import { listDirectory, readText } from "../system/files.ts";
import { hasHeadFile, type Refs } from "./refs/refs.ts";
import type { Repository } from "./repository.ts";

export interface WorktreeInfo {
  /** The top directory of the worktree; for a bare repository, the repository itself. */
  path: string;
  /** Where the worktree's HEAD, index and operation state are. */
  gitDir: string;
  /** Refs as this worktree sees them: `refs.head()` is its HEAD. */
  refs: Refs;
  isCurrent: boolean;
  isBare: boolean;
  /** Its `gitdir` file is missing, so it has no directory, and git does not count it. */
  isUnlinked?: boolean;
}

/** The files in which a rebase or bisection names the branch that it will return to. */
const RETURN_BRANCH_FILES = ["rebase-merge/head-name", "rebase-apply/head-name", "BISECT_START"];

/** Every worktree, the main one first. */
export function listWorktrees(repo: Repository): WorktreeInfo[] {
  const { commonDir } = repo;
  const describe = (gitDir: string, path: string, isBare: boolean): WorktreeInfo => {
    const isCurrent = gitDir === repo.gitDir;
    const refs = isCurrent ? repo.refs : repo.refs.ofWorktree(gitDir);
    return { path: isCurrent ? repo.worktree ?? path : path, gitDir, refs, isCurrent, isBare };
  };
  const isBare = repo.gitDir === commonDir ? repo.isBare : repo.config.boolean("core.bare");
  const mainPath = basename(commonDir) === ".git" ? dirname(commonDir) : commonDir;
  const worktrees = [describe(commonDir, mainPath, isBare ?? false)];
  const names = listDirectory(join(commonDir, "worktrees")).map(({ name }) => name);
  for (const name of names.sort(compareText)) {
    const gitDir = join(commonDir, "worktrees", name);
    if (!hasHeadFile(gitDir)) continue;
    const gitFile = readText(join(gitDir, "gitdir"))?.trim();
    const worktree = describe(gitDir, gitFile ? dirname(resolve(gitDir, gitFile)) : gitDir, false);
    worktrees.push({ ...worktree, isUnlinked: !gitFile && !worktree.isCurrent });
  }
  return worktrees;
}

/** By full name, each branch that one of `worktrees` has checked out, or is rebasing or bisecting. */
export function branchesInUse(worktrees: readonly WorktreeInfo[]): Map<string, WorktreeInfo> {
  const inUse = new Map<string, WorktreeInfo>();
  for (const worktree of worktrees.filter(({ isBare, isUnlinked }) => !isBare && !isUnlinked)) {
    const { branch } = worktree.refs.head();
    if (branch) inUse.set(branch, worktree);
    for (const file of RETURN_BRANCH_FILES) {
      const name = readText(join(worktree.gitDir, file))?.trim();
      if (name) inUse.set(name.startsWith("refs/") ? name : BRANCHES + name, worktree);
    }
    const following = readText(join(worktree.gitDir, "rebase-merge/update-refs"));
    for (const name of following?.match(/^refs\/.+/gm) ?? []) inUse.set(name, worktree);
  }
  return inUse;
}

/** Refuses a branch that another worktree has checked out, whose files would then look changed. */
export function refuseBranchUsedElsewhere(repo: Repository, branch: string): void {
  const others = listWorktrees(repo).filter(({ isCurrent }) => !isCurrent);
  const path = branchesInUse(others).get(branch)?.path;
  if (path === undefined) return;
  const name = branch.slice(BRANCHES.length);
  throw new GitsnapError("branch_in_use", `'${name}' is already checked out at '${path}'`, {
    hint: "Work on it there, or switch that worktree to another branch first.",
    data: { ref: branch, worktree: path },
  });
}
