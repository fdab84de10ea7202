import { GitsnapError } from "../base/error.ts";
import type { Oid } from "../format/hash.ts";
import { Mode } from "../format/object/tree.ts";
import { fixedStart, Pathspec } from "../format/pattern/pathspec.ts";
import { type Change, diffTrees } from "../history/diff/trees.ts";
import { resolveCommit, resolveTree } from "../history/revision/resolve.ts";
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
  /** With `false` and `detail: "names"`, lists changed directories in place of their files. */
  recursive?: boolean;
  /** With `detail: "names"`, also lists the directories that are gone into. */
  trees?: boolean;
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
  const listsNames = options.detail === "names";
  // As in git, a search of the content goes into every directory.
  const recursive = !listsNames || options.recursive !== false ||
    options.pickaxe !== undefined;
  const depth = { recursive, trees: !recursive || (listsNames && options.trees === true) };
  async function compare(before: Oid | undefined, after: Oid): Promise<CommitDiff> {
    let changes = await diffTrees(repo.objects, before, after, pathspec, depth);
    if (!recursive) changes = changes.filter((change) => isNamedAtTop(pathspec, change));
    return { files: await Array.fromAsync(differ.describe(await differ.classify(changes))) };
  }

  if (options.commit === undefined) {
    if (from === undefined || to === undefined) throw unclearSides();
    return [await compare(await resolveTree(repo, from), await resolveTree(repo, to))];
  }
  if (from !== undefined || to !== undefined) throw unclearSides();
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

function unclearSides(): GitsnapError {
  return new GitsnapError("invalid_argument", "give either 'commit', or both 'from' and 'to'");
}

/** Without recursion, a directory needs a pathspec that fits its name or spells out a path in it. */
function isNamedAtTop(pathspec: Pathspec, { path, before, after }: Change): boolean {
  if ((before ?? after)!.mode !== Mode.tree) return true;
  const included = pathspec.withoutExclusions();
  return included.matches(path, true) ||
    included.items.some((item) =>
      fixedStart(item).includes("/") && new Pathspec([item]).mayMatchBelow(path)
    );
}
