/** Finds the submodule commits that a range of the superproject's commits records. */
import { hasCode } from "../../../base/error.ts";
import { GITMODULES, type SubmoduleSection } from "../../../format/config/gitmodules.ts";
import type { Oid } from "../../../format/hash.ts";
import { Mode } from "../../../format/object/tree.ts";
import { Pathspec } from "../../../format/pattern/pathspec.ts";
import { diffTrees } from "../../../history/diff/trees.ts";
import { findInTree, treeOf } from "../../../history/tree/files.ts";
import { CommitCache } from "../../../history/walk/commit_cache.ts";
import { Walk } from "../../../history/walk/walk.ts";
import type { Repository } from "../../../store/repository.ts";
import { readShallow } from "../../../store/shallow.ts";
import { readStoredGitmodules, type Sections } from "./gitmodules.ts";

export interface ChangedSubmodule {
  /** As the newest commit that changes the submodule has it. */
  section: SubmoduleSection;
  commits: Set<Oid>;
}

/** By name, since a submodule's path can change within the range. */
export async function changedSubmodules(
  repo: Repository,
  tips: readonly Oid[],
  known: readonly Oid[],
): Promise<Map<string, ChangedSubmodule>> {
  const { objects } = repo;
  const changed = new Map<string, ChangedSubmodule>();
  if (tips.length === 0) return changed;
  const parsed = new Map<Oid, Sections>();
  const walk = new Walk(new CommitCache(objects, readShallow(repo)), {
    include: await objects.commitsAmong(tips),
    exclude: await objects.commitsAmong(known),
  });
  for await (const { oid, parents } of walk) {
    const tree = await treeOf(repo, oid);
    const file = await findInTree(objects, tree, GITMODULES);
    if (!file) continue;
    if (!parsed.has(file.oid)) {
      parsed.set(file.oid, await readStoredGitmodules(repo, file).catch(noneIfDamaged));
    }
    const sections = parsed.get(file.oid)!;
    if (sections.size === 0) continue;
    const paths = Pathspec.ofPaths([...sections.keys()]);
    const parentTree = await treeOf(repo, parents[0]);
    for (const { path, after } of await diffTrees(objects, parentTree, tree, paths)) {
      const section = sections.get(path);
      if (!section || after?.mode !== Mode.gitlink) continue;
      if (!changed.has(section.name)) changed.set(section.name, { section, commits: new Set() });
      changed.get(section.name)!.commits.add(after.oid);
    }
  }
  return changed;
}

/** Nobody can mend the `.gitmodules` of an old commit, so it must not stop a fetch or a push. */
function noneIfDamaged(error: unknown): Sections {
  if (hasCode(error, "bad_config", "bad_encoding")) return new Map();
  throw error;
}
