/**
 * The `submodule` commands. submodule/register.ts copies URLs into config, populate.ts clones,
 * update.ts goes to the recorded commits, add.ts makes a new submodule, deinit.ts removes one's
 * files, and describe.ts names commits for the list. Each works on a superproject.ts, which
 * collects the events. What other operations need too is in shared/submodule/.
 *
 * @module
 */
import { GitsnapError } from "../base/error.ts";
import { readIndex } from "../store/index/io.ts";
import { toRepoPath } from "../store/pathspec.ts";
import type { Repository } from "../store/repository.ts";
import { absorbGitDirs } from "./shared/submodule/git_dir.ts";
import {
  checkGitmodulesEditable,
  editGitmodules,
  readGitmodules,
} from "./shared/submodule/gitmodules.ts";
import { resolveSubmoduleUrl, withoutPassword } from "./shared/submodule/remote.ts";
import { isActive, openSubmodule } from "./shared/submodule/submodule.ts";
import type { SubmoduleResult } from "./shared/submodule/types.ts";
import { deinitAll } from "./submodule/deinit.ts";
import { describeCommit } from "./submodule/describe.ts";
import { register, synchronize } from "./submodule/register.ts";
import { Superproject } from "./submodule/superproject.ts";
import type {
  AddSubmoduleOptions,
  DeinitSubmodulesOptions,
  ListSubmodulesOptions,
  NestedSubmoduleOptions,
  SetSubmoduleOptions,
  Submodule,
  SubmoduleOptions,
  UpdateSubmodulesOptions,
} from "./submodule/types.ts";

/** The submodules in the index. Nested ones are read only after their superproject was yielded. */
export function listSubmodules(
  repo: Repository,
  options: ListSubmodulesOptions = {},
): AsyncGenerator<Submodule> {
  return list(new Superproject(repo), options);
}

async function* list(
  parent: Superproject,
  options: ListSubmodulesOptions,
): AsyncGenerator<Submodule> {
  const { repo } = parent;
  for (const gitlink of await parent.gitlinks(options.paths)) {
    const { path, oid: recorded, isUnmerged } = gitlink;
    const section = parent.requireSection(gitlink);
    using submodule = openSubmodule(repo, path);
    const head = submodule?.refs.head().oid;
    const isInUse = head !== undefined && isActive(repo, section);
    const comparison = head === recorded ? "same" : "different";
    const described = options.describe && isInUse && !isUnmerged &&
      (options.describe === "head" ? head : recorded);
    yield {
      name: section.name,
      path: parent.fullPath(path),
      superproject: repo.worktree!,
      state: isUnmerged ? "unmerged" : isInUse ? comparison : "uninitialized",
      recorded,
      head,
      description: described ? await describeCommit(submodule!, described) : undefined,
    };
    if (!submodule || !options.recursive) continue;
    yield* list(parent.enter(submodule, path), { ...options, paths: [] });
  }
}

/** Registers submodules in config, so that `updateSubmodules` clones them. */
export async function initSubmodules(
  repo: Repository,
  options: SubmoduleOptions = {},
): Promise<SubmoduleResult> {
  const parent = new Superproject(repo, options);
  await register(parent, options.paths);
  return { events: parent.events };
}

/**
 * Brings active submodules to the commits that the index records, cloning and fetching as needed.
 * If some fail, the others are still updated; the error's `data.submodules` has the paths.
 */
export async function updateSubmodules(
  repo: Repository,
  options: UpdateSubmodulesOptions = {},
): Promise<SubmoduleResult> {
  const parent = new Superproject(repo, options);
  const failures = await (await import("./submodule/update.ts")).updateAll(parent, options);
  if (failures.length === 0) return { events: parent.events };
  throw new GitsnapError(failures[0].code, failures.map(({ message }) => message).join("\n"), {
    hint: [...new Set(failures.flatMap(({ hint }) => hint ?? []))].join("\n") || undefined,
    data: { ...failures[0].data, submodules: failures.map(({ data }) => data.submodule) },
    cause: failures[0],
  });
}

/** Clones a repository, or takes the one at the path, and stages it with its `.gitmodules` entry. */
export async function addSubmodule(
  repo: Repository,
  options: AddSubmoduleOptions,
): Promise<SubmoduleResult> {
  const parent = new Superproject(repo, options);
  await (await import("./submodule/add.ts")).addOne(parent, options);
  return { events: parent.events };
}

/** Makes active submodules use the URLs that `.gitmodules` has now. */
export async function syncSubmodules(
  repo: Repository,
  options: NestedSubmoduleOptions = {},
): Promise<SubmoduleResult> {
  const parent = new Superproject(repo, options);
  await synchronize(parent, options);
  return { events: parent.events };
}

/** Changes a submodule's URL or branch in `.gitmodules`. A new URL takes effect at once. */
export async function setSubmodule(
  repo: Repository,
  options: SetSubmoduleOptions,
): Promise<SubmoduleResult> {
  const parent = new Superproject(repo, options);
  const { url, branch } = options;
  const [path, index] = [toRepoPath(repo, options.path), await readIndex(repo)];
  const section = (await readGitmodules(repo, index)).get(path);
  const key = `submodule.${parent.requireSection({ path, section }).name}`;
  checkGitmodulesEditable(repo, index);
  if (url !== undefined) resolveSubmoduleUrl(repo, url);
  editGitmodules(repo, (editor) => {
    if (url !== undefined) editor.set(`${key}.url`, withoutPassword(repo, url));
    if (branch === null) editor.unset(`${key}.branch`);
    else if (branch !== undefined) editor.set(`${key}.branch`, branch);
  });
  if (url !== undefined) await synchronize(parent, { paths: [`:(top,literal)${path}`] });
  return { events: parent.events };
}

/** Moves the repositories that lie among submodules' files into `.git/modules/`. */
export async function absorbSubmodules(
  repo: Repository,
  options: SubmoduleOptions = {},
): Promise<SubmoduleResult> {
  const parent = new Superproject(repo, options);
  for (const gitlink of await parent.gitlinks(options.paths)) {
    for (const moved of await absorbGitDirs(repo, gitlink)) parent.report("absorbed", moved);
  }
  return { events: parent.events };
}

/** Deletes submodules' files and their config. Their repositories stay in `.git/modules/`. */
export async function deinitSubmodules(
  repo: Repository,
  options: DeinitSubmodulesOptions,
): Promise<SubmoduleResult> {
  if (Boolean(options.all) === Boolean(options.paths?.length)) {
    throw new GitsnapError("invalid_argument", "name the submodules, or else give --all");
  }
  const parent = new Superproject(repo, options);
  await deinitAll(parent, options);
  return { events: parent.events };
}
