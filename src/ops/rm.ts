/**
 * `remove` matches index entries, checks that no uncommitted content would be lost, and only then
 * deletes the files and the entries.
 *
 * @module
 */
import { GitsnapError } from "../base/error.ts";
import type { IndexEntry } from "../format/index/file.ts";
import { lowerAscii } from "../format/pattern/glob.ts";
import { type Pathspec, type PathspecItem, pathToMatch } from "../format/pattern/pathspec.ts";
import { checkSafePath } from "../format/safe_path.ts";
import { Mode } from "../format/object/tree.ts";
import { resolveTree } from "../history/revision/resolve.ts";
import { diffTreeToIndex } from "../history/diff/index.ts";
import type { Index } from "../store/index/index.ts";
import { lockIndex } from "../store/index/io.ts";
import { parsePathspec } from "../store/pathspec.ts";
import type { Repository } from "../store/repository.ts";
import { listDirectory } from "../system/files.ts";
import { compareEntries } from "../worktree/status/changes.ts";
import { deleteFiles } from "../worktree/checkout/delete_files.ts";
import { isSkipped, readSparsePatterns } from "../worktree/rules/sparse.ts";
import { Worktree } from "../worktree/worktree.ts";

/** Options of {@linkcode remove}. */
export interface RemoveOptions {
  /** The pathspecs to remove. */
  paths: readonly string[];
  /** Only stop tracking them, and keep the files. */
  cached?: boolean;
  /** Allow a directory to be named. */
  recursive?: boolean;
  /** Remove even files whose changes would be lost. */
  force?: boolean;
  /** Change nothing, and tell what would be removed. */
  dryRun?: boolean;
  /** Accept a pathspec that matches nothing. */
  ignoreUnmatched?: boolean;
  /** Also remove entries that are outside the sparse checkout. */
  sparse?: boolean;
}

/** What {@linkcode remove} did. */
export interface RemoveResult {
  /** The paths that are no longer tracked. */
  paths: string[];
}

/** Removes files from the index and from disk. */
export async function remove(repo: Repository, options: RemoveOptions): Promise<RemoveResult> {
  if (options.paths.length === 0) {
    throw new GitsnapError("invalid_argument", "name the files to remove");
  }
  using locked = await lockIndex(repo);
  const pathspec = parsePathspec(repo, options.paths, { fromHere: true }).preferringNames(
    locked.index,
  );
  const worktree = new Worktree(repo, locked.index);
  const entries = matchEntries(worktree, pathspec, options);
  const paths = [...new Set(entries.map(({ path }) => path))];
  if (!options.force) await refuseToLoseChanges(worktree, entries, pathspec, options);
  if (!options.cached) { for (const entry of entries) checkDeletable(worktree, entry); }
  const gitlinks = new Set(
    entries.filter(({ mode }) => mode === Mode.gitlink).map((it) => it.path),
  );
  const removeSubmodules = options.cached || gitlinks.size === 0
    ? undefined
    : await (await import("./shared/submodule/rm_mv.ts"))
      .planSubmoduleRemoval(worktree, [...gitlinks], options.force);
  if (options.dryRun) return { paths };
  await removeSubmodules?.();
  // As in git, the directories above a submodule stay even if they are now empty.
  if (!options.cached) await deleteFiles(worktree, paths.filter((path) => !gitlinks.has(path)));
  locked.index.update({ remove: paths });
  await locked.commit();
  return { paths };
}

function matchEntries(
  worktree: Worktree,
  pathspec: Pathspec,
  options: RemoveOptions,
): IndexEntry[] {
  const { index, repo } = worktree;
  const includes = readSparsePatterns(repo);
  const matching = index.matching(pathspec);
  const removable = matching.filter((entry) =>
    options.sparse || (!isSkipped(worktree, entry) && includes?.(entry.path) !== false)
  );

  const including = pathspec.withoutExclusions();
  const named = index.matching(including);
  if (!options.ignoreUnmatched) {
    pathspec.requireMatches(named.map(pathToMatch));
    const excluded = new Set(pathspec.unmatchedItems(matching.map(pathToMatch)));
    const outside = pathspec.unmatchedItems(removable.map(pathToMatch))
      .find((item) => !excluded.has(item));
    if (outside) {
      throw new GitsnapError(
        "path_ignored",
        `'${outside.original}' is outside the sparse checkout`,
        {
          hint: "Add --sparse to remove it all the same.",
        },
      );
    }
  }
  const directory = including.items.find((item) => namesDirectory(index, item, named));
  if (options.recursive || !directory) return removable;
  const message = `not removing '${directory.original}' recursively without -r`;
  throw new GitsnapError("invalid_argument", message);
}

function namesDirectory(index: Index, item: PathspecItem, named: readonly IndexEntry[]): boolean {
  const path = item.pattern.replace(/\/$/, "");
  if (path === "") return named.length > 0;
  if (!item.icase) return index.hasDirectory(path) && index.stagesOf(path).length === 0;
  const start = `${lowerAscii(path)}/`;
  return named.some((entry) => lowerAscii(entry.path).startsWith(start));
}

/** Refuses to remove content that HEAD lacks. With `cached`, a copy in the file is enough. */
async function refuseToLoseChanges(
  worktree: Worktree,
  entries: readonly IndexEntry[],
  pathspec: Pathspec,
  { cached }: RemoveOptions,
): Promise<void> {
  const { repo, index, disk } = worktree;
  const present = entries.filter(({ path, stage, mode }) => {
    const kind = disk.lstat(path)?.kind;
    return stage === 0 && kind && (kind !== "directory" || mode === Mode.gitlink);
  });
  const head = repo.refs.head().oid && await resolveTree(repo, "HEAD");
  const staged = new Set(
    (await diffTreeToIndex(repo.objects, head, index, pathspec)).map(({ path }) => path),
  );
  const { changes } = await compareEntries(worktree, present);
  const modified = new Set(changes.map(({ entry }) => entry.path));
  const paths = present.filter(({ path, intentToAdd }) =>
    cached
      ? staged.has(path) && modified.has(path) && !intentToAdd
      : staged.has(path) || modified.has(path)
  ).map(({ path }) => path);
  if (paths.length === 0) return;
  const problem = cached
    ? "staged content that differs from both the file and HEAD"
    : "changes that are not committed";
  throw new GitsnapError("local_changes", `these files have ${problem}:\n\t${paths.join("\n\t")}`, {
    hint: `Use ${cached ? "" : "--cached to keep the files, or "}-f to force the removal.`,
    data: { paths },
  });
}

function checkDeletable({ top, disk }: Worktree, { path, mode }: IndexEntry): void {
  checkSafePath(path);
  if (mode === Mode.gitlink) return;
  if (disk.lstat(path)?.kind === "directory" && listDirectory(`${top}/${path}`).length > 0) {
    throw new GitsnapError("invalid_argument", `'${path}' has become a directory`, {
      hint: "Use --cached to stop tracking the file that it was.",
      data: { path },
    });
  }
}
