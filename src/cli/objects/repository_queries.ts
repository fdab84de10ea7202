/** What `rev-parse` tells about a repository, with paths as relative or absolute as git's. */
import { join, relative, resolve } from "@std/path";
import type { Repository } from "../../store/repository.ts";
import { readShallow } from "../../store/shallow.ts";
import { pathBelow, realDirectory, withSlashes } from "../../system/paths.ts";

type Answer = string | boolean | undefined;

export interface Query {
  help: string;
  /** The field's name in JSON. */
  key: string;
  /** The answer is a path, whose form `--path-format` chooses. */
  isPath?: true;
  read(repo: Repository): Answer | Promise<Answer>;
}

export const REPOSITORY_QUERIES = {
  "show-toplevel": {
    help: "Print the top directory of the worktree",
    key: "worktree",
    isPath: true,
    read: (repo) => withSlashes(repo.requireWorktree()),
  },
  "show-prefix": {
    help: "Print the way from the top to the current directory",
    key: "prefix",
    read: ({ prefix }) => prefix && `${prefix}/`,
  },
  "show-cdup": {
    help: "Print the way from the current directory to the top",
    key: "wayUp",
    read: (repo) => isCwdInside(repo, repo.worktree) ? wayUp(repo) : repo.worktree,
  },
  "git-dir": {
    help: "Print the git directory",
    key: "gitDir",
    isPath: true,
    read: (repo) => gitDirFromHere(repo),
  },
  "absolute-git-dir": {
    help: "Print the git directory as an absolute path",
    key: "absoluteGitDir",
    read: ({ gitDir }) => withSlashes(gitDir),
  },
  "git-common-dir": {
    help: "Print the directory that linked worktrees share",
    key: "commonDir",
    isPath: true,
    read: (repo) => commonDirFromHere(repo),
  },
  "show-superproject-working-tree": {
    help: "In a submodule, print the top directory of the superproject",
    key: "superproject",
    isPath: true,
    read: async (repo) => (await import("./git_path.ts")).superprojectWorktree(repo),
  },
  "is-inside-work-tree": {
    help: "Print whether the current directory is in the worktree",
    key: "isInsideWorktree",
    read: (repo) => isCwdInside(repo, repo.worktree),
  },
  "is-inside-git-dir": {
    help: "Print whether the current directory is in the git directory",
    key: "isInsideGitDir",
    read: (repo) => isCwdInside(repo, repo.gitDir),
  },
  "is-bare-repository": {
    help: "Print whether the repository is bare",
    key: "isBare",
    read: ({ isBare }) => isBare,
  },
  "is-shallow-repository": {
    help: "Print whether part of the history was left out of the clone",
    key: "isShallow",
    read: (repo) => readShallow(repo).size > 0,
  },
  "show-object-format": {
    help: "Print the hash function",
    key: "objectFormat",
    read: ({ hash }) => hash.name,
  },
  "show-ref-format": {
    help: "Print how refs are stored: files or reftable",
    key: "refFormat",
    read: ({ refs }) => refs.format,
  },
} as const satisfies Record<string, Query>;

export function gitPathQuery(name: string): Omit<Query, "help"> {
  async function read(repo: Repository): Promise<string> {
    const commonDir = commonDirFromHere(repo);
    const gitDir = repo.commonDir === repo.gitDir ? commonDir : gitDirFromHere(repo);
    const { gitPath } = await import("./git_path.ts");
    return gitPath(repo, name, { gitDir, commonDir, top: wayUp(repo) });
  }
  return { key: "gitPath", isPath: true, read };
}

export function inPathFormat(repo: Repository, path: string, format: string): string {
  const here = realDirectory(repo.context.cwd);
  const absolute = resolve(here, path);
  if (format === "absolute") return withSlashes(absolute);
  return (withSlashes(relative(here, absolute)) || ".").replace(/(?<=(^|\/)\.\.?)$/, "/");
}

function gitDirFromHere({ context, gitDir }: Repository): string {
  const here = realDirectory(context.cwd);
  if (context.env.GIT_DIR) return context.env.GIT_DIR;
  return gitDir === here ? "." : gitDir === join(here, ".git") ? ".git" : withSlashes(gitDir);
}

function commonDirFromHere(repo: Repository): string {
  const { commonDir, gitDir, worktree, context } = repo;
  if (commonDir !== gitDir) return withSlashes(commonDir);
  const isUsual = !context.env.GIT_DIR && worktree && gitDir === join(worktree, ".git");
  return isUsual ? `${wayUp(repo)}.git` : gitDirFromHere(repo);
}

function isCwdInside({ context }: Repository, directory: string | undefined): boolean {
  return directory !== undefined && pathBelow(directory, realDirectory(context.cwd)) !== undefined;
}

function wayUp({ prefix }: Repository): string {
  return prefix && "../".repeat(prefix.split("/").length);
}
