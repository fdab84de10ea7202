/**
 * The files that tie a linked worktree to its repository:
 *
 *     <worktree>/.git              "gitdir: " and the path of worktrees/<id>
 *     worktrees/<id>/gitdir        the path of <worktree>/.git
 *     worktrees/<id>/commondir     "../..", the git directory that all worktrees share
 *     worktrees/<id>/locked        if it is there, why the worktree must stay
 *
 * @module
 */
import { basename, dirname, join, relative, resolve } from "@std/path";
import { GitsnapError } from "../../base/error.ts";
import { encodeText } from "../../base/text.ts";
import { displayRefName } from "../../format/refs/name.ts";
import { type Repository, withoutRepository } from "../../store/repository.ts";
import { listWorktrees, type WorktreeInfo } from "../../store/worktrees.ts";
import {
  isVacant,
  readText,
  remove,
  removeAll,
  removeEmptyDirectories,
} from "../../system/files.ts";
import { realPath, withSlashes } from "../../system/paths.ts";
import { replaceFile } from "../../system/pending_file.ts";
import { writeFile } from "../../system/syscalls.ts";
import { openIn } from "../open.ts";
import type { ListedWorktree } from "./types.ts";

/** The path of the `.git` file that leads to `gitDir`, as far as that knows. */
export function recordedGitFile(gitDir: string): string | undefined {
  const text = readText(join(gitDir, "gitdir"))?.replace(/[\r\n]+$/, "");
  return text && resolve(gitDir, text);
}

/** The worktrees, the main one first, each at its recorded path whatever `GIT_WORK_TREE` says. */
export function registeredWorktrees(repo: Repository): WorktreeInfo[] {
  return listWorktrees(repo).flatMap((worktree, position) => {
    const gitPath = position === 0 ? repo.commonDir : recordedGitFile(worktree.gitDir);
    if (!gitPath) return [];
    return { ...worktree, path: basename(gitPath) === ".git" ? dirname(gitPath) : gitPath };
  });
}

export function describeWorktree({ path, gitDir, refs, isBare }: WorktreeInfo): ListedWorktree {
  if (isBare) return { path, isBare };
  const { branch, oid } = refs.head();
  return { path, isBare, branch: branch && displayRefName(branch), oid, locked: lockOf(gitDir) };
}

export function openLinked({ context }: Repository, path: string): Repository {
  return openIn(withoutRepository(context).with({ cwd: path }));
}

/** The linked worktree that the user means by `typed`. */
export function findLinked(repo: Repository, typed: string): WorktreeInfo {
  const all = registeredWorktrees(repo);
  const byEnd = all.filter(({ path }) =>
    typed && withSlashes(path).endsWith(`/${withSlashes(typed)}`)
  );
  const found = byEnd.length === 1 ? byEnd[0] : typed && worktreeAt(all, absolutePath(repo, typed));
  if (found && found !== all[0]) return found;
  if (found) throw new GitsnapError("invalid_argument", `'${typed}' is the main worktree`);
  throw new GitsnapError("not_found", `'${typed}' is not a worktree`, {
    hint: "'gitsnap worktree list' shows their paths.",
  });
}

function worktreeAt(worktrees: readonly WorktreeInfo[], real: string): WorktreeInfo | undefined {
  return worktrees.find(({ path }) => withoutSymlinks(path) === real);
}

/** A typed path, which need not exist, as it is recorded. */
export function absolutePath({ context }: Repository, typed: string): string {
  return withoutSymlinks(resolve(withoutSymlinks(context.cwd), typed));
}

function withoutSymlinks(path: string): string {
  if (dirname(path) === path) return path;
  return realPath(path) ?? join(withoutSymlinks(dirname(path)), basename(path));
}

/** Checks that a worktree may go to `path`. Returns the missing one whose record it displaces. */
export function checkNewPlace(
  repo: Repository,
  path: string,
  { force, ignoreLock }: { force?: boolean; ignoreLock?: boolean },
): WorktreeInfo | undefined {
  const refusal = (problem: string, hint: string) =>
    new GitsnapError("already_exists", `'${path}' ${problem}`, { hint, data: { path } });
  const registered = worktreeAt(registeredWorktrees(repo).slice(1), path);
  if (!isVacant(path)) {
    const other = registered ? ", or clear it with 'gitsnap worktree remove'" : "";
    throw refusal("already exists", `Name a new or empty directory${other}.`);
  }
  if (!registered) return undefined;
  const isLocked = lockOf(registered.gitDir) !== undefined;
  if (force && (ignoreLock || !isLocked)) return registered;
  throw refusal(
    `is a missing but ${isLocked ? "locked" : "already registered"} worktree`,
    `Take its place with ${isLocked ? "-f -f" : "-f"}, or clear it with 'gitsnap worktree remove'.`,
  );
}

/** Whether links are to be relative. Older git would misread those, so an extension keeps it out. */
export function prepareLinks(repo: Repository, wantsRelative: boolean | undefined): boolean {
  const isRelative = wantsRelative ?? repo.config.boolean("worktree.useRelativePaths") ?? false;
  if (isRelative) {
    repo.editConfig((editor) => {
      editor.set("core.repositoryformatversion", "1").set("extensions.relativeWorktrees", "true");
    });
  }
  return isRelative;
}

export function writeLinks(gitDir: string, path: string, isRelative: boolean): void {
  const link = (from: string, to: string) => withSlashes(isRelative ? relative(from, to) : to);
  const gitFile = join(path, ".git");
  replaceFile(join(gitDir, "gitdir"), `${link(gitDir, gitFile)}\n`);
  writeFile(gitFile, encodeText(`gitdir: ${link(path, gitDir)}\n`));
}

export function lockOf(gitDir: string): string | undefined {
  return readText(join(gitDir, "locked"))?.trim();
}

/** Locks with a reason, which may be empty, or unlocks. */
export function setLock(gitDir: string, reason: string | undefined): void {
  if (reason === undefined) remove(join(gitDir, "locked"));
  else replaceFile(join(gitDir, "locked"), reason && `${reason}\n`);
}

/** Deletes a linked worktree's git directory, and `worktrees/` with the last one. */
export function deleteRecord({ commonDir }: Repository, gitDir: string): void {
  removeAll(gitDir);
  removeEmptyDirectories(dirname(gitDir), commonDir);
}
