/**
 * `diff` compares two of: a tree, the index and the worktree. This file resolves the sides, and
 * diff/local_changes.ts pairs up the files where the index or the worktree is one of them. The
 * `Differ` in shared/diff/ then finds renames and hunks.
 *
 * @module
 */
import { GitsnapError } from "../base/error.ts";
import type { Oid } from "../format/hash.ts";
import type { Pathspec } from "../format/pattern/pathspec.ts";
import { Mode } from "../format/object/tree.ts";
import { refuseReplacedFiles } from "../history/walk/replacements.ts";
import { resolveCommit, resolveObject, resolveTree } from "../history/revision/resolve.ts";
import { diffTrees, isSameVersion } from "../history/diff/trees.ts";
import type { Index } from "../store/index/index.ts";
import { parsePathspec } from "../store/pathspec.ts";
import type { Repository } from "../store/repository.ts";
import { Differ, type Pair } from "./shared/diff/differ.ts";
import type { LocalChanges } from "./diff/local_changes.ts";
import type { DiffSettings, FileDiff } from "./shared/diff/types.ts";

/** What to compare. With nothing given, it is the index with the worktree. */
export interface DiffOptions extends DiffSettings {
  /** The old side: a commit or tree, or a blob if `to` is one too. */
  from?: string;
  /** The new side, in place of the worktree. It needs `from`. */
  to?: string;
  /** Takes the index as the new side, and `HEAD` as the old unless `from` is given. */
  staged?: boolean;
  /** Starts from where `from` and `to` (or `HEAD`) parted, as `from...to` does. */
  mergeBase?: boolean;
  /**
   * Compares as `git diff-files` and `diff-index` do: with `detail: "names"`, a file counts as
   * changed when its stat data has. An intent-to-add entry is a staged empty file, and the index is
   * never written.
   */
  byStat?: boolean;
  /** Takes an intent-to-add entry for a staged empty file, and not for a file yet to be staged. */
  stagesIntentToAdd?: boolean;
  /** Only what these pathspecs pick. */
  paths?: readonly string[];
}

/** Yields each file that differs, in git's order. It may save fresh stat data in the index. */
export async function* diff(repo: Repository, options: DiffOptions = {}): AsyncGenerator<FileDiff> {
  const { from, to, staged } = options;
  if (to !== undefined && (staged || from === undefined)) {
    throw new GitsnapError("invalid_argument", "'to' needs 'from', and cannot go with 'staged'");
  }
  const pathspec = parsePathspec(repo, options.paths);
  await refuseReplacedFiles(repo);
  if (from !== undefined && to !== undefined) {
    const pairs = await compareBlobs(repo, from, to) ??
      await diffTrees(
        repo.objects,
        await oldTree(repo, options),
        await resolveTree(repo, to),
        pathspec,
      );
    const differ = new Differ(repo, options);
    return yield* differ.describe(await differ.classify(pairs));
  }
  const { pairs, unmerged, objects, index } = await compareLocally(repo, options, pathspec);
  const differ = new Differ(repo, options, { objects, index });
  yield* differ.describe(await differ.classify(pairs, unmerged));
}

async function compareLocally(
  repo: Repository,
  options: DiffOptions,
  pathspec: Pathspec,
): Promise<LocalChanges & { index: Index }> {
  const { readIndex, saveRefreshedIndex } = await import("../store/index/io.ts");
  const { indexToWorktree, treeToIndex, treeToWorktree } = await import("./diff/local_changes.ts");
  const { Worktree } = await import("../worktree/worktree.ts");
  const { from, staged, byStat, detail = "hunks" } = options;
  const index = await readIndex(repo);
  const stagesIntentToAdd = options.stagesIntentToAdd ?? (byStat && staged);
  if (stagesIntentToAdd) {
    const intended = index.table.special().filter(({ intentToAdd }) => intentToAdd);
    index.update({ put: intended.map((entry) => ({ ...entry, intentToAdd: false })) });
  }
  if (staged) {
    return {
      index,
      ...await treeToIndex(repo.objects, await oldTree(repo, options), index, pathspec),
    };
  }
  const worktree = new Worktree(repo, index);
  const listsTouched = byStat && detail === "names";
  const changes = from === undefined
    ? await indexToWorktree(worktree, pathspec, { combines: detail === "hunks", listsTouched })
    : await treeToWorktree(worktree, await oldTree(repo, options), pathspec, { listsTouched });
  if (!byStat && !stagesIntentToAdd) await saveRefreshedIndex(repo, index);
  return { index, ...changes };
}

async function oldTree(
  repo: Repository,
  { from, to = "HEAD", mergeBase }: DiffOptions,
): Promise<Oid> {
  if (from === undefined) {
    return repo.refs.head().oid ? resolveTree(repo, "HEAD") : repo.hash.emptyTree;
  }
  if (!mergeBase) return resolveTree(repo, from);
  const { mergeBases } = await import("../history/walk/ancestry.ts");
  const commitCache = (await import("../history/walk/commit_cache.ts")).CommitCache.of(repo);
  const [base, another] = await mergeBases(
    commitCache,
    await resolveCommit(repo, from),
    await resolveCommit(repo, to),
  );
  if (!base) {
    throw new GitsnapError("unrelated_histories", `${from}...${to}: no merge base`, {
      hint: "In a shallow clone, fetch more history. Two dots compare the commits themselves.",
    });
  }
  if (another) {
    repo.context.notice("warning", `${from}...${to}: multiple merge bases, using ${base}`);
  }
  return (await commitCache.node(base)).tree;
}

/** The pair of two blobs, or `undefined` unless both names are blobs. */
async function compareBlobs(
  repo: Repository,
  ...names: [string, string]
): Promise<Pair[] | undefined> {
  const blobs = [];
  for (const name of names) {
    const { oid, path = name, mode = Mode.file } = await resolveObject(repo, name, "tree");
    if (!repo.objects.has(oid) && path === name) return undefined;
    if ((await repo.objects.info(oid)).type !== "blob") return undefined;
    blobs.push({ path, version: { mode, oid } });
  }
  const [{ path: oldPath, version: before }, { path, version: after }] = blobs;
  if (isSameVersion(before, after)) return [];
  return [{ path, before, after, oldPath: oldPath === path ? undefined : oldPath }];
}
