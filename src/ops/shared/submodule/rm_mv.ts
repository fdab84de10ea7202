/** What `rm` and `mv` do for a submodule besides changing its gitlink. */
import { join } from "@std/path";
import { GITMODULES } from "../../../format/config/gitmodules.ts";
import { removeAll } from "../../../system/files.ts";
import { pathBelow } from "../../../system/paths.ts";
import type { Worktree } from "../../../worktree/worktree.ts";
import { absorbGitDirs, connect, gitfileLinks, unsetWorktree } from "./git_dir.ts";
import {
  editGitmodules,
  readGitmodules,
  refuseUnstagedGitmodules,
  stageGitmodules,
} from "./gitmodules.ts";
import { refuseToDeleteWork } from "./local_work.ts";

/** Makes every check. The step that it returns deletes the files, and keeps the repositories. */
export async function planSubmoduleRemoval(
  worktree: Worktree,
  paths: readonly string[],
  force: boolean | undefined,
): Promise<() => Promise<void>> {
  const { repo, index, disk, top } = worktree;
  const sections = await readGitmodules(repo, index);
  const gitlinks = paths.map((path) => ({ path, section: sections.get(path) }));
  const names = gitlinks.flatMap(({ section }) => section?.name ?? []);
  const editsFile = names.length > 0 && disk.lstat(GITMODULES);
  if (editsFile) await refuseUnstagedGitmodules(worktree);
  const present = gitlinks.filter(({ path }) => disk.lstat(path)?.kind === "directory");
  for (const gitlink of present) {
    if (!force) await refuseToDeleteWork(repo, gitlink.path);
    await absorbGitDirs(repo, gitlink, { dryRun: true });
  }
  return async () => {
    for (const gitlink of present) {
      await absorbGitDirs(repo, gitlink);
      const links = await gitfileLinks(repo, gitlink.path);
      removeAll(join(top, gitlink.path));
      for (const { gitDir } of links) unsetWorktree(gitDir);
    }
    if (!editsFile) return;
    editGitmodules(repo, (editor) => {
      for (const name of names) editor.removeSection(`submodule.${name}`);
    });
    await stageGitmodules(repo, index);
  };
}

/**
 * Makes every check. The step that it returns follows the renaming of the directories, and leaves
 * in `undo` what takes it back.
 */
export async function planSubmoduleMoves(
  worktree: Worktree,
  moves: readonly { from: string; to: string }[],
): Promise<(undo: DisposableStack) => Promise<void>> {
  const { repo, index, disk, top } = worktree;
  const sections = await readGitmodules(repo, index);
  const named = disk.lstat(GITMODULES) ? moves.filter(({ from }) => sections.has(from)) : [];
  if (named.length > 0) await refuseUnstagedGitmodules(worktree);
  const links: { from: string; to: string; gitDir: string }[] = [];
  for (const { from, to } of moves) {
    for (const { path, gitDir } of await gitfileLinks(repo, from)) {
      const movesAlong = pathBelow(join(top, from), gitDir) !== undefined;
      if (!movesAlong) links.push({ from: path, to: to + path.slice(from.length), gitDir });
    }
  }
  const setPaths = (side: "from" | "to") =>
    editGitmodules(repo, (editor) => {
      for (const move of named) {
        editor.set(`submodule.${sections.get(move.from)!.name}.path`, move[side]);
      }
    });
  return async (undo) => {
    for (const { from, to, gitDir } of links) {
      connect(join(top, to), gitDir);
      undo.defer(() => connect(join(top, to), gitDir, join(top, from)));
    }
    if (named.length === 0) return;
    setPaths("to");
    undo.defer(() => setPaths("from"));
    await stageGitmodules(repo, index);
  };
}
