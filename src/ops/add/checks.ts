/** What `add` has to say about the paths that the user named. */
import { GitsnapError } from "../../base/error.ts";
import { ancestorPaths } from "../../base/repo_path.ts";
import { compareText } from "../../base/text.ts";
import type { IndexEntry } from "../../format/index/file.ts";
import {
  fixedStart,
  pathNotMatched,
  Pathspec,
  pathToMatch,
} from "../../format/pattern/pathspec.ts";
import type { IgnoreRules } from "../../worktree/rules/ignore.ts";
import { readSparsePatterns } from "../../worktree/rules/sparse.ts";
import type { Worktree } from "../../worktree/worktree.ts";

/** Refuses pathspecs that match nothing, and returns those wholly outside the sparse checkout. */
export function checkNamedPaths(
  worktree: Worktree,
  pathspec: Pathspec,
  untracked: readonly string[],
  { sparse: allowsSparse, trackedOnly }: { sparse?: boolean; trackedOnly?: boolean },
): string[] {
  const { index, disk, repo } = worktree;
  for (const { pattern, original } of pathspec.items) worktree.refuseForeignPath(pattern, original);
  const isInCheckout = allowsSparse ? undefined : readSparsePatterns(repo);
  const isPresent = ({ path, skipWorktree }: IndexEntry) =>
    allowsSparse || (!skipWorktree && (isInCheckout?.(path) ?? true));

  const named = pathspec.items.filter(({ pattern }) => pattern !== "");
  const notNew = new Pathspec(new Pathspec(named).unmatchedItems(untracked));
  if (notNew.items.length === 0) return [];
  const entries = index.startingWith(notNew.sharedStart);
  const unseen = notNew.unmatchedItems(pathsOf(entries, isPresent));
  const unknown = new Set(new Pathspec(unseen).unmatchedItems(pathsOf(entries)));
  const missing = [...unknown].filter(({ pattern, glob, icase }) =>
    glob || icase || !disk.lstat(pattern)
  );
  if (missing.length > 0) throw pathNotMatched(missing);
  for (const { original } of trackedOnly ? unknown : []) {
    repo.context.notice("warning", `'${original}' matches no tracked file, so it was not staged`);
  }
  return unseen.filter((item) => !unknown.has(item)).map(({ original }) => original);
}

function* pathsOf(
  entries: readonly IndexEntry[],
  isWanted?: (entry: IndexEntry) => boolean,
): Generator<string> {
  for (const entry of entries) {
    if (isWanted?.(entry) ?? true) yield pathToMatch(entry);
  }
}

/** The ignored files and directories that a pathspec names literally, or as a parent. */
export function namedButIgnored(
  { disk, index }: Worktree,
  rules: IgnoreRules,
  pathspec: Pathspec,
): string[] {
  function isIgnored(path: string): boolean {
    const file = disk.lstat(path);
    return !!file && rules.isIgnored(path, file.kind === "directory");
  }
  const found = pathspec.items.filter((item) => !item.exclude).flatMap((item) => {
    const start = fixedStart(item);
    const isWhole = start === item.pattern && /[^/]$/.test(start);
    return [...ancestorPaths(isWhole ? `${start}/` : start)].find(isIgnored) ?? [];
  });
  return [...new Set(found)].filter((path) => index.stagesOf(path).length === 0).sort(compareText);
}

export function refuseLeftOut(ignored: readonly string[], outside: readonly string[]): void {
  const [paths, reason, flag] = ignored.length > 0
    ? [ignored, "ignored", "--force"]
    : [outside, "outside the sparse checkout", "--sparse"];
  if (paths.length === 0) return;
  throw new GitsnapError("path_ignored", `these paths are ${reason}:\n\t${paths.join("\n\t")}`, {
    hint: `Use 'gitsnap add ${flag}' if you really want them. Any other paths were added.`,
    data: { paths },
  });
}
