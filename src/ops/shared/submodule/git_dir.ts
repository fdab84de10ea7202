/**
 * A submodule's repository lives in `.git/modules/<name>`, so it outlasts its files. The `.git`
 * file among those leads there, and `core.worktree` leads back. Both paths are relative.
 *
 * @module
 */
import { dirname, join, relative, resolve } from "@std/path";
import { GitsnapError, unsupported } from "../../../base/error.ts";
import { ancestorPaths, childPath } from "../../../base/repo_path.ts";
import { printable } from "../../../base/text.ts";
import { editConfigFile, readConfigFile } from "../../../store/config/files.ts";
import { readIndex } from "../../../store/index/io.ts";
import { hasValidHeadFile } from "../../../store/refs/refs.ts";
import { type Repository, withoutRepository } from "../../../store/repository.ts";
import type { Context } from "../../../system/context.ts";
import {
  isVacant,
  listDirectory,
  lstat,
  makeDirectory,
  readText,
  remove,
  rename,
} from "../../../system/files.ts";
import { pathBelow, realPath, withSlashes } from "../../../system/paths.ts";
import { replaceFile } from "../../../system/pending_file.ts";
import { openIn } from "../../open.ts";
import { type Gitlink, gitlinkEntries, listGitlinks, openSubmodule } from "./submodule.ts";

/** Refuses a place inside another submodule's repository, where files could pass for its hooks. */
export function submoduleGitDir(repo: Repository, name: string): string {
  const modules = join(repo.gitDir, "modules");
  const outer = [...ancestorPaths(withSlashes(name).replace(/\/+$/, ""))]
    .find((ancestor) => hasValidHeadFile(join(modules, ancestor)));
  if (outer === undefined) return resolve(join(modules, name));
  throw gitDirConflict(name, `would be inside that of '${printable(outer)}'`);
}

/** Moves a repository to `.git/modules/<name>`, which must be free. */
export function installGitDir(repo: Repository, name: string, from: string): string {
  const gitDir = submoduleGitDir(repo, name);
  if (!isVacant(gitDir)) throw gitDirConflict(name, "would replace or hold another's");
  makeDirectory(dirname(gitDir));
  remove(gitDir);
  rename(from, gitDir);
  return gitDir;
}

/** Two names can mean one directory, by their case or their slashes. */
export function refuseGitDirInUse(name: string, gitDir: string, directory: string): void {
  const configured = readConfigFile({ scope: "local", path: worktreeConfigFile(gitDir) })
    .findLast(({ key }) => key === "core.worktree")?.value;
  const other = configured && realPath(resolve(gitDir, configured));
  if (!other || other === realPath(directory) || !lstat(join(other, ".git"))?.isFile) return;
  const target = readText(join(other, ".git"))!.replace(/^gitdir: /, "").trimEnd();
  if (realPath(resolve(other, target)) !== realPath(gitDir)) return;
  throw gitDirConflict(name, `is in use at '${printable(other)}'`);
}

function gitDirConflict(name: string, problem: string): GitsnapError {
  const message = `the git directory of the submodule '${printable(name)}' ${problem}`;
  return new GitsnapError("unsafe_path", message, {
    hint: "Give it another name in .gitmodules. If someone else chose it, do not trust them.",
    data: { name },
  });
}

/** Opens a repository in `.git/modules/` whose files need not be checked out. */
export function openGitDir(gitDir: string, context: Context): Repository | undefined {
  if (!hasValidHeadFile(gitDir)) return undefined;
  const env = { ...withoutRepository(context).env, GIT_DIR: gitDir, GIT_WORK_TREE: gitDir };
  return openIn(context.with({ env, cwd: gitDir }));
}

/** Links the files and the repository, as they will stand once the files are at `files`. */
export function connect(directory: string, gitDir: string, files: string = directory): void {
  makeDirectory(directory);
  const repository = realPath(gitDir)!;
  editConfigFile(worktreeConfigFile(gitDir), (editor) => {
    editor.set("core.worktree", withSlashes(relative(repository, files)));
  });
  replaceFile(join(directory, ".git"), `gitdir: ${withSlashes(relative(files, repository))}\n`);
}

/** Without this, git could not open the repository once the files are gone. */
export function unsetWorktree(gitDir: string): void {
  editConfigFile(worktreeConfigFile(gitDir), (editor) => editor.unset("core.worktree"));
}

/** With `extensions.worktreeConfig`, as a sparse checkout sets it, git moves `core.worktree`. */
function worktreeConfigFile(gitDir: string): string {
  const path = join(gitDir, "config.worktree");
  const isMoved = readConfigFile({ scope: "local", path }).some((it) => it.key === "core.worktree");
  return isMoved ? path : join(gitDir, "config");
}

/** A submodule that is checked out, and the repository that its `.git` file leads to. */
export interface GitfileLink {
  path: string;
  gitDir: string;
}

/** The links of the submodule at `path` and of those nested in it, to be renewed after a move. */
export async function gitfileLinks(repo: Repository, path: string): Promise<GitfileLink[]> {
  using submodule = openSubmodule(repo, path);
  if (!submodule) return [];
  const { gitDir, commonDir, worktree } = submodule;
  const isLinked = lstat(join(worktree!, ".git"))!.isFile && gitDir === commonDir;
  const links = isLinked ? [{ path, gitDir }] : [];
  for (const entry of gitlinkEntries(await readIndex(submodule))) {
    for (const link of await gitfileLinks(submodule, entry.path)) {
      links.push({ ...link, path: childPath(path, link.path) });
    }
  }
  return links;
}

/**
 * Moves each repository that lies among the submodule's files, nested ones too, into
 * `.git/modules/`. The files can then be deleted without losing a commit. Returns those that moved.
 */
export async function absorbGitDirs(
  repo: Repository,
  { path, section }: Pick<Gitlink, "path" | "section">,
  { dryRun = false } = {},
): Promise<{ name: string; path: string }[]> {
  using submodule = openSubmodule(repo, path);
  if (!submodule) return [];
  const absorbed = [];
  for (const nested of await listGitlinks(submodule, await readIndex(submodule))) {
    for (const inner of await absorbGitDirs(submodule, nested, { dryRun })) {
      absorbed.push({ ...inner, path: childPath(path, inner.path) });
    }
  }
  const { gitDir: embedded, worktree: directory } = submodule;
  if (pathBelow(directory!, embedded) === undefined) return absorbed;
  if (!section) {
    const message = `'${printable(path)}' holds a repository that .gitmodules does not name`;
    throw new GitsnapError("not_found", message, {
      hint: "Its history would be lost. Move it away, or stop tracking it with 'rm --cached'.",
      data: { path },
    });
  }
  if (listDirectory(join(embedded, "worktrees")).length > 0) {
    throw unsupported(
      `moving the repository of '${printable(path)}', which has linked worktrees,`,
      "Remove those worktrees first.",
    );
  }
  if (!isVacant(submoduleGitDir(repo, section.name))) throw gitDirConflict(section.name, "exists");
  if (!dryRun) {
    const links = await gitfileLinks(repo, path);
    submodule.close();
    const gitDir = installGitDir(repo, section.name, embedded);
    connect(directory!, gitDir);
    for (const link of links) {
      const below = pathBelow(embedded, link.gitDir);
      if (below) connect(join(repo.worktree!, link.path), join(gitDir, below));
    }
  }
  return [{ name: section.name, path }, ...absorbed];
}
