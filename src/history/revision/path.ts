/** The revisions that name a file or directory: `<tree>:<path>` and `:[<stage>:]<path>`. */
import { GitsnapError } from "../../base/error.ts";
import { childPath } from "../../base/repo_path.ts";
import type { Oid } from "../../format/hash.ts";
import type { Stage } from "../../format/index/entries.ts";
import { Mode } from "../../format/object/tree.ts";
import { readIndex } from "../../store/index/io.ts";
import { toRepoPath } from "../../store/pathspec.ts";
import type { Repository } from "../../store/repository.ts";
import { findInTree, type TreeFile } from "../tree/files.ts";

export async function findTreePath(
  repo: Repository,
  tree: Oid,
  typed: string,
  revision: string,
): Promise<TreeFile> {
  const path = fromTop(repo, typed).replace(/\/$/, "");
  const found = await findInTree(repo.objects, tree, path);
  if (found && (found.mode === Mode.tree || !typed.endsWith("/"))) return { ...found, path };
  const isNearby = await findInTree(repo.objects, tree, childPath(repo.prefix, path));
  throw new GitsnapError("bad_revision", `path '${path}' does not exist in '${revision}'`, {
    hint: isNearby && repo.prefix !== ""
      ? `Paths count from the top. Did you mean '${revision}:./${path}'?`
      : `'gitsnap ls-tree -r ${revision}' lists the paths.`,
    data: { revision, path },
  });
}

export async function findStagedPath(repo: Repository, text: string): Promise<TreeFile> {
  const [, stage = "0", typed] = /^(?:([0-3]):)?(.*)$/s.exec(text)!;
  const path = fromTop(repo, typed);
  const stages = (await readIndex(repo)).stagesOf(path);
  const entry = stages.find((entry) => entry.stage === Number(stage) as Stage);
  if (entry) return { path, mode: entry.mode, oid: entry.oid };
  const problem = stages.length > 0
    ? `is in the index, but not at stage ${stage}`
    : "is not in the index";
  throw new GitsnapError("bad_revision", `path '${path}' ${problem}`, {
    hint: stages.length > 0
      ? `Did you mean ':${stages[0].stage}:${path}'?`
      : "Paths count from the top, unless they start with './'.",
    data: { path },
  });
}

function fromTop(repo: Repository, typed: string): string {
  if (!/^\.\.?\//.test(typed)) return typed;
  repo.requireWorktree();
  return toRepoPath(repo, typed);
}
