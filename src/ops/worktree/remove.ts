/** Takes a linked worktree from its place: deletes it, or moves it. */
import { basename, join } from "@std/path";
import { GitsnapError, hasCode, unsupported } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import { Mode } from "../../format/object/tree.ts";
import { decodeTextFile, looksLikeUtf16 } from "../../format/text_file.ts";
import { atGitPath } from "../../store/discovery.ts";
import type { Index } from "../../store/index/index.ts";
import { readIndex } from "../../store/index/io.ts";
import type { Repository } from "../../store/repository.ts";
import type { WorktreeInfo } from "../../store/worktrees.ts";
import { listDirectory, lstat, removeAll, rename, stat } from "../../system/files.ts";
import { pathBelow } from "../../system/paths.ts";
import { IgnoreRules } from "../../worktree/rules/ignore.ts";
import { scanFiles } from "../../worktree/status/scan.ts";
import { Worktree } from "../../worktree/worktree.ts";
import { statusOf } from "../status.ts";
import {
  absolutePath,
  checkNewPlace,
  deleteRecord,
  describeWorktree,
  findLinked,
  lockOf,
  openLinked,
  prepareLinks,
  writeLinks,
} from "./links.ts";
import type { ListedWorktree, MoveWorktreeOptions, RemoveWorktreeOptions } from "./types.ts";

/** Deletes a linked worktree, with its ignored files, and returns what it was. Its branch stays. */
export async function removeWorktree(
  repo: Repository,
  options: RemoveWorktreeOptions,
): Promise<ListedWorktree> {
  const worktree = findLinked(repo, options.worktree);
  const { path, gitDir } = worktree;
  const removed = describeWorktree(worktree);
  if (!options.ignoreLock) refuseLocked(worktree);
  if (lstat(path)) {
    checkOwnDirectory(repo, worktree);
    if (!options.force) await refuseLocalWork(repo, path);
    // The `.git` file goes last, so that a removal that was cut off can be run again.
    for (const { name } of listDirectory(path)) if (name !== ".git") removeAll(join(path, name));
    removeAll(path);
  }
  deleteRecord(repo, gitDir);
  return removed;
}

/** Moves a linked worktree's directory, and links it to the repository from there. */
export async function moveWorktree(
  repo: Repository,
  options: MoveWorktreeOptions,
): Promise<ListedWorktree> {
  const worktree = findLinked(repo, options.worktree);
  const typed = absolutePath(repo, options.destination);
  const path = stat(typed)?.isDirectory ? join(typed, basename(worktree.path)) : typed;
  const displaced = checkNewPlace(repo, path, options);
  if (!options.ignoreLock) refuseLocked(worktree);
  checkOwnDirectory(repo, worktree);
  using linked = openLinked(repo, worktree.path);
  if (hasSubmodules(linked, await readIndex(linked))) {
    throw unsupported("moving a worktree that has submodules", "Add a new worktree there instead.");
  }
  repo.checkConfigEditable();
  rename(worktree.path, path);
  writeLinks(worktree.gitDir, path, prepareLinks(repo, options.relativePaths));
  if (displaced) deleteRecord(repo, displaced.gitDir);
  return describeWorktree({ ...worktree, path });
}

function refuseLocked({ path, gitDir }: WorktreeInfo): void {
  const reason = lockOf(gitDir);
  if (reason === undefined) return;
  throw new GitsnapError("locked", `'${path}' is locked${reason && `, reason: ${reason}`}`, {
    hint: "Run 'gitsnap worktree unlock' first, or use -f -f.",
    data: { path },
  });
}

/** Whatever else has come to stand at the recorded path is not the repository's to touch. */
function checkOwnDirectory({ commonDir }: Repository, { path, gitDir }: WorktreeInfo): void {
  const problem = lstat(path)?.isSymlink
    ? "is a symlink"
    : pathBelow(path, commonDir) !== undefined
    ? "holds the repository itself"
    : !leadsTo(join(path, ".git"), gitDir) && `has no .git file that leads to '${gitDir}'`;
  if (!problem) return;
  throw new GitsnapError("not_a_repository", `the worktree '${path}' ${problem}`, {
    hint: "Move or delete it yourself. 'gitsnap worktree prune' forgets one that is gone.",
    data: { path },
  });
}

function leadsTo(gitFile: string, gitDir: string): boolean {
  try {
    return !!stat(gitFile)?.isFile && atGitPath(gitFile, undefined)?.gitDir === gitDir;
  } catch (error) {
    if (hasCode(error, "not_a_repository")) return false;
    throw error;
  }
}

async function refuseLocalWork(repo: Repository, path: string): Promise<void> {
  using linked = openLinked(repo, path);
  if (linked.worktree !== path) throw localWork(`'${path}' has core.worktree set to elsewhere`, []);
  const index = await readIndex(linked);
  if (hasSubmodules(linked, index)) throw localWork(`'${path}' has submodules`, []);
  const { files, conflicts } = await statusOf(linked, index, linked.refs.head().oid, {
    untracked: "no",
    ignoreSubmodules: "none",
    renames: false,
  });
  // Git finds no rules in a UTF-16 file, and so keeps the files that such rules name.
  const rules = await IgnoreRules.inRepository(linked, index, {
    decode: (bytes, name) => looksLikeUtf16(bytes) ? "" : decodeTextFile(bytes, name),
  });
  const scan = { tracked: index.table, rules, collapses: true };
  const { untracked } = await scanFiles(new Worktree(linked, index), scan);
  const paths = [...files, ...conflicts].map((file) => file.path).concat(untracked);
  if (paths.length > 0) throw localWork(`'${path}' has modified or untracked files:`, paths);
}

function localWork(problem: string, paths: readonly string[]): GitsnapError {
  return new GitsnapError("local_changes", [problem, ...paths.map(printable)].join("\n\t"), {
    hint: "Save what you need from it, then use -f to delete it.",
    data: { paths },
  });
}

/** A submodule's repository, with any commits made in it, lives in the worktree's git directory. */
function hasSubmodules({ gitDir, worktree }: Repository, index: Index): boolean {
  return !!stat(join(gitDir, "modules"))?.isDirectory ||
    index.table.special().some(({ mode, path }) =>
      mode === Mode.gitlink && lstat(join(worktree!, path, ".git"))
    );
}
