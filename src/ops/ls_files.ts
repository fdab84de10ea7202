import type { Oid } from "../format/hash.ts";
import type { FileStat, IndexEntry, Stage } from "../format/index/file.ts";
import { type Pathspec, pathToMatch } from "../format/pattern/pathspec.ts";
import { type FileMode, Mode } from "../format/object/tree.ts";
import { readIndex } from "../store/index/io.ts";
import { parsePathspec } from "../store/pathspec.ts";
import type { Repository } from "../store/repository.ts";
import { compareEntries } from "../worktree/status/changes.ts";
import { IgnoreRules } from "../worktree/rules/ignore.ts";
import { scanFiles, warnOfNonUtf8Names } from "../worktree/status/scan.ts";
import { Worktree } from "../worktree/worktree.ts";

/** Why a file is listed. A deleted file also counts as modified. */
export type ListedAs = "cached" | "deleted" | "modified" | "other";

/** Options of {@linkcode lsFiles}. */
export interface LsFilesOptions {
  /** Pathspecs. Without any, all below the directory that the repository was opened in. */
  paths?: readonly string[];
  /** Which files to list; one that is of several kinds is listed for each. By default `cached`. */
  kinds?: readonly ListedAs[];
  /** Of the cached entries, list only those of conflicts. */
  unmergedOnly?: boolean;
  /** Apply the ignore rules: `exclude` drops ignored untracked files, `only` lists just ignored ones. */
  ignored?: "exclude" | "only";
  /** Fail with `path_not_matched` if one of `paths` picks nothing. */
  requireMatch?: boolean;
}

/** One line of {@linkcode lsFiles}. */
export interface ListedFile {
  /** From the top of the repository. Another repository, if untracked, ends in `/`. */
  path: string;
  /** Why it is listed. */
  kind: ListedAs;
  /** What the index holds; absent for an untracked file. */
  entry?: StagedFile;
}

/** All that the index records of a path. */
export interface StagedFile {
  /** What kind of thing it is. */
  mode: FileMode;
  /** The id of its content. */
  oid: Oid;
  /** 0 for a merged path; in a conflict, 1 is the base, 2 ours and 3 theirs. */
  stage: Stage;
  /** The state of the file when it was last compared. */
  stat: FileStat;
  /** The path was added with `--intent-to-add`, and its content is not yet staged. */
  intentToAdd?: boolean;
  /** The file is deliberately absent from the worktree. */
  skipWorktree?: boolean;
  /** The user has promised not to change the file. */
  assumeValid?: boolean;
}

/** Lists untracked files, if asked to, and then the index's entries in order. */
export async function lsFiles(
  repo: Repository,
  options: LsFilesOptions = {},
): Promise<ListedFile[]> {
  const { kinds = ["cached"], ignored } = options;
  const pathspec = parsePathspec(repo, options.paths, { fromHere: true });
  const index = await readIndex(repo);
  const rules = ignored && await IgnoreRules.inRepository(repo, index);
  const entries = index.matching(pathspec)
    .filter(({ path, mode }) =>
      ignored !== "only" || rules?.isIgnored(path, mode === Mode.gitlink)
    );

  const files = kinds.includes("other")
    ? await listOthers(new Worktree(repo, index), pathspec, rules, ignored === "only")
    : [];
  const changed = kinds.includes("modified") || kinds.includes("deleted")
    ? await findChanged(new Worktree(repo, index), entries)
    : undefined;
  for (const indexEntry of entries) {
    const { path, ...entry } = indexEntry;
    const isCached = entry.stage !== 0 || !options.unmergedOnly;
    for (const kind of [...isCached ? CACHED : [], ...changed?.get(indexEntry) ?? []]) {
      if (kinds.includes(kind)) files.push({ path, kind, entry });
    }
  }
  if (options.requireMatch && options.paths?.length) {
    const excluded = (kinds.includes("cached") ? index.matching(pathspec.withoutExclusions()) : [])
      .filter(({ path }) => !pathspec.matches(path));
    pathspec.requireMatches([
      ...files.map(({ path, entry }) => pathToMatch({ path, mode: entry?.mode })),
      ...excluded.map(pathToMatch),
    ]);
  }
  return files;
}

const CACHED: readonly ListedAs[] = ["cached"];

async function listOthers(
  worktree: Worktree,
  pathspec: Pathspec,
  rules: IgnoreRules | undefined,
  wantsIgnored: boolean,
): Promise<ListedFile[]> {
  const { index, context } = worktree;
  const ignored = wantsIgnored ? "traditional" : undefined;
  const scan = await scanFiles(worktree, { tracked: index.entries, rules, pathspec, ignored });
  warnOfNonUtf8Names(context, scan);
  return (wantsIgnored ? scan.ignored : scan.untracked).map((path) => ({ path, kind: "other" }));
}

async function findChanged(
  worktree: Worktree,
  entries: readonly IndexEntry[],
): Promise<Map<IndexEntry, ListedAs[]>> {
  const { changes } = await compareEntries(worktree, entries.filter((it) => !it.skipWorktree));
  return new Map(changes.map(({ entry }): [IndexEntry, ListedAs[]] => {
    if (!worktree.disk.lstat(entry.path)) return [entry, ["deleted", "modified"]];
    return [entry, entry.assumeValid ? [] : ["modified"]];
  }));
}
