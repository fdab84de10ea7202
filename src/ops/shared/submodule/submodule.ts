/**
 * A submodule is a gitlink in the index, a section in `.gitmodules` (`gitmodules.ts`) and a
 * repository below `.git/modules/` (`git_dir.ts`). This file lists and opens submodules.
 * `remote.ts` has their URLs and logins, `checkout.ts` takes them along in a checkout, `changed.ts`
 * finds them in commits, `rm_mv.ts` removes and moves them, and `local_work.ts` guards what is not
 * committed in them. `recursion.ts` is all that a repository without submodules loads.
 *
 * @module
 */
import { join } from "@std/path";
import { GitsnapError, isFailure } from "../../../base/error.ts";
import { ancestorPaths } from "../../../base/repo_path.ts";
import { printable } from "../../../base/text.ts";
import type { SubmoduleSection } from "../../../format/config/gitmodules.ts";
import type { Oid } from "../../../format/hash.ts";
import type { IndexEntry } from "../../../format/index/file.ts";
import { Mode } from "../../../format/object/tree.ts";
import { Pathspec } from "../../../format/pattern/pathspec.ts";
import { checkSafePath, unsafePath } from "../../../format/safe_path.ts";
import type { Index } from "../../../store/index/index.ts";
import { parsePathspec } from "../../../store/pathspec.ts";
import type { Repository } from "../../../store/repository.ts";
import type { Context } from "../../../system/context.ts";
import { refuseReservedPath } from "../../../system/file_names.ts";
import { lstat } from "../../../system/files.ts";
import { realPath } from "../../../system/paths.ts";
import { Disk } from "../../../worktree/disk.ts";
import { openIn } from "../../open.ts";
import { readGitmodules } from "./gitmodules.ts";
import { submoduleContext } from "./remote.ts";

export interface Gitlink {
  path: string;
  /** The commit that the superproject records. */
  oid: Oid;
  isUnmerged: boolean;
  /** Absent for a repository that was staged with `add`, and that `.gitmodules` does not name. */
  section: SubmoduleSection | undefined;
}

export function gitlinkEntries(index: Index): IndexEntry[] {
  const entries = index.table.special().filter(({ mode }) => mode === Mode.gitlink);
  return entries.filter(({ path }, i) => path !== entries[i - 1]?.path);
}

export async function listGitlinks(
  repo: Repository,
  index: Index,
  pathspec: Pathspec = Pathspec.all,
): Promise<Gitlink[]> {
  const entries = gitlinkEntries(index).filter(({ path }) => pathspec.matches(path, true));
  if (entries.length === 0) return [];
  const sections = await readGitmodules(repo, index);
  return entries.map(({ path, oid, stage }) => ({
    path,
    oid,
    isUnmerged: stage !== 0,
    section: sections.get(path),
  }));
}

/** Whether the user wants this submodule, by the rules of gitsubmodules(7). */
export function isActive(repo: Repository, { name, path }: SubmoduleSection): boolean {
  const { config } = repo;
  const own = config.boolean(`submodule.${name}.active`);
  if (own !== undefined) return own;
  const patterns = config.strings("submodule.active");
  if (patterns.length === 0) return config.string(`submodule.${name}.url`) !== undefined;
  return parsePathspec(repo, patterns, { fromTop: true }).matches(path!, true);
}

/** Where the submodule's files go. Through a symlink they could land anywhere, even in `.git`. */
export function submoduleDirectory(repo: Repository, path: string): string {
  checkSafePath(path);
  refuseReservedPath(path);
  const top = repo.requireWorktree();
  const link = [...ancestorPaths(path), path].find((it) => lstat(join(top, it))?.isSymlink);
  if (link) throw unsafePath(path, `'${printable(link)}' is a symbolic link`);
  return join(top, path);
}

/** The repository that is checked out at `path`, if one is. Hold it with `using`. */
export function openSubmodule(
  repo: Repository,
  path: string,
  context?: Context,
): Repository | undefined {
  if (!new Disk(repo.requireWorktree()).lstat(`${path}/.git`)) return undefined;
  const directory = submoduleDirectory(repo, path);
  // Even a checkout can talk to the submodule's server, for LFS objects or a partial clone's blobs.
  const submodule = openIn((context ?? submoduleContext(repo)).with({ cwd: directory }));
  if (submodule.worktree === realPath(directory)) return submodule;
  submodule.close();
  const message = `'${printable(path)}/.git' is not the repository of that directory`;
  throw new GitsnapError("not_a_repository", message, {
    hint: "If the submodule was moved by hand, correct core.worktree in its config.",
    data: { path },
  });
}

/** Runs `work`, and says in any error which submodule it came from. */
export async function inSubmodule<T>(path: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    if (!isFailure(cause)) throw cause;
    throw new GitsnapError(cause.code, `in submodule '${printable(path)}': ${cause.message}`, {
      hint: cause.hint,
      data: { ...cause.data, submodule: path },
      cause,
    });
  }
}
