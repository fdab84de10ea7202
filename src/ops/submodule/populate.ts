import { join, resolve } from "@std/path";
import { GitsnapError } from "../../base/error.ts";
import type { SubmoduleSection } from "../../format/config/gitmodules.ts";
import { displayUrl, parseRemoteUrl } from "../../remote/url.ts";
import { editConfigFile } from "../../store/config/files.ts";
import { hasValidHeadFile } from "../../store/refs/refs.ts";
import type { Context } from "../../system/context.ts";
import { isVacant, remove, removeAll, removeEmptyDirectories } from "../../system/files.ts";
import { clone, type CloneOptions } from "../clone.ts";
import {
  connect,
  installGitDir,
  refuseGitDirInUse,
  submoduleGitDir,
} from "../shared/submodule/git_dir.ts";
import { submoduleDirectory } from "../shared/submodule/submodule.ts";
import type { Superproject } from "./superproject.ts";
import type { SubmoduleCloneOptions } from "./types.ts";

export interface Source extends SubmoduleCloneOptions, Pick<CloneOptions, "branch"> {
  url: string;
  context: Context;
}

/**
 * Gives a submodule its repository, cloning it unless `.git/modules/` still has it. It leaves no
 * index and no files, by which a later run knows that the checkout is still to do.
 */
export async function populate(
  parent: Superproject,
  section: SubmoduleSection,
  source: Source,
): Promise<void> {
  const { repo } = parent;
  const { name, path = "" } = section;
  const directory = submoduleDirectory(repo, path);
  const gitDir = submoduleGitDir(repo, name);
  if (hasValidHeadFile(gitDir)) {
    refuseGitDirInUse(name, gitDir, directory);
    remove(join(gitDir, "index"));
  } else {
    if (!isVacant(directory)) {
      throw new GitsnapError("already_exists", "its directory is not empty", {
        hint: "Move what is in it away, then try again.",
        data: { path },
      });
    }
    parent.report("cloning", section, { url: displayUrl(source.url) });
    await cloneGitDir(parent, name, source);
  }
  // While the clone ran, another submodule's checkout may have put a symlink on the way.
  connect(submoduleDirectory(repo, path), gitDir);
}

/** Clones beside the place and then renames, so a kill leaves no half-made repository there. */
async function cloneGitDir({ repo }: Superproject, name: string, source: Source): Promise<void> {
  const { url, context, branch, depth, singleBranch, filter } = source;
  const parsed = parseRemoteUrl(url);
  // A relative URL takes over the login in the superproject's URL, which the user chose to save.
  const inheritsLogin = parsed.kind === "http" && parsed.password !== undefined &&
    new URL(parsed.base).origin === context.options.loginOrigin;
  const { username, password } = inheritsLogin ? parsed : source;
  const directory = resolve(repo.gitDir, "modules", `tmp_clone_${crypto.randomUUID()}`);
  try {
    const { gitDir } = await clone(inheritsLogin ? parsed.base : url, {
      ...context.options,
      ...{ directory, branch, depth, singleBranch, filter, username, password },
      cwd: repo.worktree,
      checkout: false,
      remote: "origin",
      // In a recursive clone, the context holds the superproject's options. `lfs` is to carry over.
      recurseSubmodules: false,
      tags: true,
    });
    if (inheritsLogin) {
      editConfigFile(join(gitDir, "config"), (editor) => editor.set("remote.origin.url", url));
    }
    installGitDir(repo, name, gitDir);
  } finally {
    removeAll(directory);
    removeEmptyDirectories(join(repo.gitDir, "modules"), repo.gitDir);
  }
}
