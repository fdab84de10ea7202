/** Reads and edits a repository's `.gitmodules`. */
import { join } from "@std/path";
import { GitsnapError } from "../../../base/error.ts";
import type { ConfigEditor } from "../../../format/config/edit.ts";
import {
  GITMODULES,
  parseGitmodules,
  type SubmoduleSection,
} from "../../../format/config/gitmodules.ts";
import { Pathspec } from "../../../format/pattern/pathspec.ts";
import { unsafePath } from "../../../format/safe_path.ts";
import type { Version } from "../../../history/diff/trees.ts";
import { editConfigFile } from "../../../store/config/files.ts";
import type { Index } from "../../../store/index/index.ts";
import type { Repository } from "../../../store/repository.ts";
import { lstat } from "../../../system/files.ts";
import { applySteps, stepsForTracked } from "../../../worktree/add/stage.ts";
import { readGitmodulesText } from "../../../worktree/rules/gitmodules.ts";
import { readStagedRules } from "../../../worktree/rules/rule_files.ts";
import { compareEntries } from "../../../worktree/status/changes.ts";
import { Worktree } from "../../../worktree/worktree.ts";

export type Sections = ReadonlyMap<string, SubmoduleSection>;

/** The sections by path. In a conflict, those of our side. */
export async function readGitmodules(repo: Repository, index: Index): Promise<Sections> {
  const text = await readGitmodulesText(repo, index);
  if (text === undefined) return await readStoredGitmodules(repo, index.get(GITMODULES, 2));
  return parseGitmodules(text, (problem) => repo.context.notice("warning", problem));
}

export async function readStoredGitmodules(
  { objects }: Repository,
  version: Version | undefined,
): Promise<Sections> {
  const text = await readStagedRules(objects, version && { ...version, path: GITMODULES });
  return parseGitmodules(text ?? "", () => {});
}

/** Fails as `editGitmodules` would, for work that changes something else before it. */
export function checkGitmodulesEditable(repo: Repository, index: Index): void {
  const found = lstat(join(repo.requireWorktree(), GITMODULES));
  if (found?.isSymlink) throw unsafePath(GITMODULES, "it is a symbolic link");
  const stages = index.stagesOf(GITMODULES);
  if (stages.some(({ stage }) => stage !== 0)) {
    throw new GitsnapError("conflict", `${GITMODULES} has unresolved conflicts`, {
      hint: "Resolve them and stage the file first.",
      data: { paths: [GITMODULES] },
    });
  }
  if (!found && stages.length > 0) {
    throw new GitsnapError("not_found", `${GITMODULES} is not in the working tree`, {
      hint: `Get it back with 'gitsnap restore ${GITMODULES}'.`,
    });
  }
  editGitmodules(repo, () => {});
}

export function editGitmodules(repo: Repository, edit: (editor: ConfigEditor) => void): void {
  editConfigFile(join(repo.requireWorktree(), GITMODULES), edit);
}

/** `rm` and `mv` stage the whole file, which would take the user's own edits along. */
export async function refuseUnstagedGitmodules(worktree: Worktree): Promise<void> {
  checkGitmodulesEditable(worktree.repo, worktree.index);
  const { changes } = await compareEntries(worktree, worktree.index.stagesOf(GITMODULES));
  if (changes.length === 0) return;
  throw new GitsnapError("local_changes", `${GITMODULES} has changes that are not staged`, {
    hint: "Stage or stash them, then try again.",
    data: { paths: [GITMODULES] },
  });
}

export async function stageGitmodules(repo: Repository, index: Index): Promise<void> {
  const worktree = new Worktree(repo, index);
  await applySteps(worktree, await stepsForTracked(worktree, Pathspec.ofPaths([GITMODULES])), {});
}
