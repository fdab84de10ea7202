import { GitsnapError } from "../base/error.ts";
import { ancestorPaths } from "../base/repo_path.ts";
import type { Oid } from "../format/hash.ts";
import { Mode } from "../format/object/tree.ts";
import { type Change, diffTrees, versionOf } from "../history/diff/trees.ts";
import { resolveCommit, resolveTree } from "../history/revision/resolve.ts";
import { findInTree } from "../history/tree/files.ts";
import { CommitCache } from "../history/walk/commit_cache.ts";
import { refuseReplacedFiles } from "../history/walk/replacements.ts";
import { parsePathspec } from "../store/pathspec.ts";
import type { Repository } from "../store/repository.ts";
import { Differ } from "./shared/diff/differ.ts";
import type { CommitDiff, DiffSettings } from "./shared/diff/types.ts";

/** Options of {@linkcode diffTree}. Give `commit`, or `from` and `to`. */
export interface DiffTreeOptions extends DiffSettings {
  /** The commit to compare with its parents. */
  commit?: string;
  /** Commits to take in place of its parents. */
  parents?: readonly string[];
  /** The old tree, or a commit or tag that leads to one. */
  from?: string;
  /** The new tree. */
  to?: string;
  /** Compares a commit without parents with the empty tree. Otherwise it has no diff. */
  root?: boolean;
  /** Compares a merge with each parent, or with all at once. Otherwise it has no diff. */
  merges?: "separate" | "combined";
  /** With `detail: "names"`, lists changed directories `"instead"` of their files, or `"too"`. */
  directories?: "instead" | "too";
  /** Only what these pathspecs pick. */
  paths?: readonly string[];
}

/** One comparison of {@linkcode diffTree}. */
export interface TreeDiff extends CommitDiff {
  /** The commit, unless two trees were given. */
  commit?: Oid;
  /** The parent that `files` start from. */
  parent?: Oid;
}

/** Compares two trees, or a commit with its parents, as `git diff-tree` does. */
export async function diffTree(repo: Repository, options: DiffTreeOptions): Promise<TreeDiff[]> {
  const { from, to, merges } = options;
  const pathspec = parsePathspec(repo, options.paths);
  await refuseReplacedFiles(repo);
  const differ = new Differ(repo, options);
  const directories = options.detail === "names" ? options.directories : undefined;
  async function compare(before: Oid | undefined, after: Oid): Promise<CommitDiff> {
    let changes = await diffTrees(repo.objects, before, after, pathspec);
    if (directories) changes = await withDirectories(repo, changes, [before, after], directories);
    return { files: await Array.fromAsync(differ.describe(await differ.classify(changes))) };
  }

  if (options.commit === undefined) {
    if (from === undefined || to === undefined) {
      throw new GitsnapError("invalid_argument", "give 'commit', or both 'from' and 'to'");
    }
    return [await compare(await resolveTree(repo, from), await resolveTree(repo, to))];
  }
  const commit = await resolveCommit(repo, options.commit);
  const node = await CommitCache.of(repo).node(commit);
  const parents = await Array.fromAsync(
    options.parents ?? node.parents,
    (parent) => resolveCommit(repo, parent),
  );
  if (parents.length === 0) {
    return options.root ? [{ commit, ...await compare(undefined, node.tree) }] : [];
  }
  if (parents.length > 1 && !merges) return [];
  const trees = await Array.fromAsync(parents, (parent) => resolveTree(repo, parent));
  if (parents.length > 1 && merges === "combined") {
    return [{ commit, parent: parents[0], ...await differ.commit(trees, node.tree, pathspec) }];
  }
  return await Array.fromAsync(
    trees,
    async (tree, i) => ({ commit, parent: parents[i], ...await compare(tree, node.tree) }),
  );
}

/** Puts each changed directory before its files or, if it is at the top, in their place. */
async function withDirectories(
  { objects }: Repository,
  files: readonly Change[],
  trees: readonly (Oid | undefined)[],
  directories: "instead" | "too",
): Promise<Change[]> {
  const changes: Change[] = [];
  const listed = new Set<string>();
  for (const file of files) {
    const ancestors = [...ancestorPaths(file.path)];
    for (const path of directories === "too" ? ancestors : ancestors.slice(0, 1)) {
      if (listed.has(path)) continue;
      listed.add(path);
      const [before, after] = await Array.fromAsync(trees, async (tree) => {
        const entry = tree ? await findInTree(objects, tree, path) : undefined;
        return entry?.mode === Mode.tree ? versionOf(entry) : undefined;
      });
      changes.push({ path, before, after });
    }
    if (directories === "too" || ancestors.length === 0) changes.push(file);
  }
  return changes;
}
