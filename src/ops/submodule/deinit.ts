/** `submodule deinit`: checks every submodule, and only then deletes files and config. */
import { GitsnapError } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import { displayUrl } from "../../remote/url.ts";
import type { Repository } from "../../store/repository.ts";
import { listDirectory, lstat, makeDirectory, removeAll } from "../../system/files.ts";
import { absorbGitDirs, gitfileLinks, unsetWorktree } from "../shared/submodule/git_dir.ts";
import { refuseToDeleteWork } from "../shared/submodule/local_work.ts";
import { type Gitlink, openSubmodule, submoduleDirectory } from "../shared/submodule/submodule.ts";
import type { Superproject } from "./superproject.ts";
import type { DeinitSubmodulesOptions } from "./types.ts";

export async function deinitAll(
  parent: Superproject,
  { paths, force }: DeinitSubmodulesOptions,
): Promise<void> {
  const { repo } = parent;
  const gitlinks = (await parent.gitlinks(paths)).filter(({ section }) => section);
  repo.checkConfigEditable();
  for (const gitlink of gitlinks) {
    submoduleDirectory(repo, gitlink.path);
    if (!force) await refuseToForgetWork(repo, gitlink);
    await absorbGitDirs(repo, gitlink, { dryRun: true });
  }
  for (const gitlink of gitlinks) await deinit(parent, gitlink);
}

async function refuseToForgetWork(repo: Repository, { path, oid }: Gitlink): Promise<void> {
  await refuseToDeleteWork(repo, path);
  using submodule = openSubmodule(repo, path);
  if (!submodule || submodule.refs.head().oid === oid) return;
  const message = `the submodule '${printable(path)}' is not at the commit that is recorded for it`;
  throw new GitsnapError("local_changes", message, {
    hint: "Commit that change, or use -f. The submodule's repository is kept.",
    data: { paths: [path] },
  });
}

async function deinit(parent: Superproject, gitlink: Gitlink): Promise<void> {
  const { repo } = parent;
  const section = parent.requireSection(gitlink);
  const directory = submoduleDirectory(repo, gitlink.path);
  if (lstat(directory)?.isDirectory) {
    await absorbGitDirs(repo, gitlink);
    const [own] = await gitfileLinks(repo, gitlink.path);
    for (const { name } of listDirectory(directory)) removeAll(`${directory}/${name}`);
    if (own?.path === gitlink.path) unsetWorktree(own.gitDir);
    parent.report("cleared", section);
  } else if (!lstat(directory)) makeDirectory(directory);
  const key = `submodule.${section.name}`;
  let wasRegistered = false;
  repo.editConfig((editor) => {
    wasRegistered = editor.hasSection(key);
    editor.removeSection(key);
  });
  if (wasRegistered) parent.report("unregistered", section, { url: displayUrl(section.url ?? "") });
}
