/** `submodule add`: checks the path and name, clones, and only then records the submodule. */
import { isAbsolute, join } from "@std/path";
import { GitsnapError } from "../../base/error.ts";
import { GITMODULES, isRelativeUrl, isUsableName } from "../../format/config/gitmodules.ts";
import type { Oid } from "../../format/hash.ts";
import { Mode } from "../../format/object/tree.ts";
import { BRANCHES } from "../../format/refs/name.ts";
import type { Index } from "../../store/index/index.ts";
import { lockIndex } from "../../store/index/io.ts";
import { toRepoPath } from "../../store/pathspec.ts";
import { hasValidHeadFile } from "../../store/refs/refs.ts";
import { type Repository, withoutRepository } from "../../store/repository.ts";
import { lstat, removeAll, removeEmptyDirectories } from "../../system/files.ts";
import { entryFor } from "../../worktree/checkout/steps.ts";
import { IgnoreRules } from "../../worktree/rules/ignore.ts";
import { Worktree } from "../../worktree/worktree.ts";
import { add } from "../add.ts";
import { directoryFor } from "../shared/directory_name.ts";
import { useLfsSource } from "../shared/lfs/source.ts";
import { submoduleGitDir } from "../shared/submodule/git_dir.ts";
import {
  checkGitmodulesEditable,
  editGitmodules,
  readGitmodules,
} from "../shared/submodule/gitmodules.ts";
import { notFromUser, resolveSubmoduleUrl, withoutPassword } from "../shared/submodule/remote.ts";
import { isActive, openSubmodule, submoduleDirectory } from "../shared/submodule/submodule.ts";
import { switchBranch } from "../switch.ts";
import { populate } from "./populate.ts";
import type { Superproject } from "./superproject.ts";
import type { AddSubmoduleOptions } from "./types.ts";

export async function addOne(parent: Superproject, options: AddSubmoduleOptions): Promise<void> {
  const { repo } = parent;
  const url = checkUrl(repo, options.url);
  const path = toRepoPath(repo, options.path ?? directoryFor(url, false));
  const section = { name: options.name ?? path, path };
  const key = `submodule.${section.name}`;
  {
    using locked = await lockIndex(repo);
    await checkPlace(repo, locked.index, section, options.force);
    checkGitmodulesEditable(repo, locked.index);
    repo.checkConfigEditable();
    const isPresent = lstat(join(repo.worktree!, path, ".git")) !== undefined;
    if (!isPresent) await cloneNew(parent, section, url, options);
    using submodule = openSubmodule(repo, path)!;
    const oid = requireHead(submodule, path);
    locked.index.update({ put: [entryFor(path, { mode: Mode.gitlink, oid })] });
    editGitmodules(repo, (editor) => {
      editor.set(`${key}.path`, path).set(`${key}.url`, withoutPassword(repo, options.url));
      if (options.branch) editor.set(`${key}.branch`, options.branch);
    });
    await locked.commit();
    if (isPresent) parent.report("addedExisting", section, { oid });
  }
  await add(repo, { paths: [join(repo.worktree!, GITMODULES)], force: true, sparse: true });
  const isCovered = repo.config.strings("submodule.active").length > 0 && isActive(repo, section);
  repo.editConfig((editor) => {
    editor.set(`${key}.url`, url);
    if (!isCovered) editor.set(`${key}.active`, "true");
  });
}

function checkUrl(repo: Repository, url: string): string {
  if (isRelativeUrl(url) && repo.prefix !== "") {
    throw invalid("a relative URL can be given only at the top of the worktree");
  }
  if (!isRelativeUrl(url) && !isAbsolute(url) && !url.includes(":")) {
    throw invalid(`the URL '${url}' must be absolute, or begin with ./ or ../`);
  }
  return resolveSubmoduleUrl(repo, url);
}

async function checkPlace(
  repo: Repository,
  index: Index,
  { name, path }: { name: string; path: string },
  force: boolean | undefined,
): Promise<void> {
  submoduleDirectory(repo, path);
  if (path.startsWith("-")) throw invalid(`the path '${path}' could be taken for an option`);
  if (!isUsableName(name)) throw invalid(`'${name}' is not a valid submodule name`);
  new Worktree(repo, index).refuseForeignPath(path, path);
  const [entry] = index.stagesOf(path);
  if (index.hasDirectory(path) || (entry && !(force && entry.mode === Mode.gitlink))) {
    throw exists(`'${path}' already exists in the index`, "Choose another path.");
  }
  const sections = [...(await readGitmodules(repo, index)).values()];
  const namesake = sections.find((other) => other.name === name && other.path !== path);
  if (namesake) {
    throw exists(`the name '${name}' is used for '${namesake.path}'`, "Choose one with --name.");
  }
  const match = (await IgnoreRules.inRepository(repo, index)).match(path, true);
  if (force || !match || match.pattern.isNegated) return;
  throw new GitsnapError("path_ignored", `'${path}' is ignored by ${match.source}`, {
    hint: "Use -f to add it all the same.",
    data: { paths: [path] },
  });
}

/** A clone that cannot be checked out is removed again, so that the next try starts afresh. */
async function cloneNew(
  parent: Superproject,
  section: { name: string; path: string },
  url: string,
  options: AddSubmoduleOptions,
): Promise<void> {
  const { repo } = parent;
  const [directory, gitDir] = [
    join(repo.worktree!, section.path),
    submoduleGitDir(repo, section.name),
  ];
  const isReused = hasValidHeadFile(gitDir);
  if (isReused && !options.force) {
    throw exists(
      `a repository for the submodule '${section.name}' is left in '${gitDir}'`,
      "Use --force to take it up again instead of cloning, or --name to choose another name.",
    );
  }
  const branch = options.branch === "."
    ? repo.refs.head().branch?.slice(BRANCHES.length)
    : options.branch;
  const context = notFromUser(withoutRepository(repo.context));
  await populate(parent, section, { ...options, branch, url, context });
  try {
    using submodule = openSubmodule(repo, section.path, context)!;
    requireHead(submodule, section.path);
    const { username, password } = options;
    using _source = useLfsSource(submodule, { url, username, password });
    const target = isReused && branch ? branch : "HEAD";
    await switchBranch(submodule, { target, detach: "if-needed", recurseSubmodules: false });
  } catch (error) {
    if (isReused) throw error;
    for (const made of [directory, gitDir]) removeAll(made);
    removeEmptyDirectories(directory, repo.worktree!);
    removeEmptyDirectories(gitDir, repo.gitDir);
    throw error;
  }
}

function requireHead(submodule: Repository, path: string): Oid {
  const { oid } = submodule.refs.head();
  if (oid) return oid;
  throw new GitsnapError("no_commits", `'${path}' has no commit to record`, {
    hint: "Make a first commit in that repository, or choose a branch with -b.",
  });
}

function invalid(message: string): GitsnapError {
  return new GitsnapError("invalid_argument", message);
}

function exists(message: string, hint: string): GitsnapError {
  return new GitsnapError("already_exists", message, { hint });
}
