/**
 * The commit lists of `log`, `show` and `rev-list`. tips.ts resolves the revisions, selection.ts
 * walks, orders and filters the commits (filter.ts), and entries.ts reads each with its notes,
 * diff and decorations (decorations.ts). This file joins the last two stages. For `log -g`,
 * reflog_walk.ts takes the place of the walk.
 *
 * @module
 */
import { GitsnapError, unsupported } from "../../../base/error.ts";
import type { Tip } from "../../../history/revision/range.ts";
import { kindOfChange } from "../../../history/diff/trees.ts";
import { parsePathspec } from "../../../store/pathspec.ts";
import type { Repository } from "../../../store/repository.ts";
import type { CommitDiff } from "../diff/types.ts";
import type { EntryReader } from "./entries.ts";
import { type Selected, Selection, slice } from "./selection.ts";
import type { LogEntry, LogOptions } from "./types.ts";

/** The entries of `log` and `show`, from commits that are resolved already. */
export async function* logEntries(
  repo: Repository,
  reader: EntryReader,
  tips: readonly Tip[],
  options: LogOptions,
): AsyncGenerator<LogEntry> {
  const { follow, graph, paths, walkReflogs } = options;
  const choosesByDiff = follow || options.diff?.kinds || options.diff?.pickaxe;
  if (graph && choosesByDiff) throw unsupported("a graph with --follow, --diff-filter, -S or -G");
  const selection = await Selection.create(repo, reader, tips, {
    ...options,
    ...graph && { order: options.order ?? "topo", rewriteParents: true },
    // In a reflog, the dates that count are those of the entries.
    ...walkReflogs && { until: undefined },
    paths: follow ? [] : paths,
  });
  const moves = walkReflogs &&
    (await import("./reflog_walk.ts")).walkReflogs(repo, reader.commitCache, tips, options);
  const commits = moves
    ? selection.among(moves)
    : graph
    ? await selection.withEdges()
    : selection.commits();
  const pathspec = parsePathspec(repo, paths);
  const diffOf = follow
    ? await followRenames(repo, reader, options)
    : (commit: Selected) => reader.diff(commit, pathspec);
  if (!choosesByDiff) {
    for await (const commit of slice(commits, options)) {
      yield reader.entry(commit, reader.differ && await diffOf(commit));
    }
    return;
  }
  // Git skips commits before it looks at their diffs, and so it cuts a list that it turns around.
  const [early, late] = follow
    ? [{}, options]
    : options.reverse
    ? [options, {}]
    : [{ skip: options.skip }, { maxCount: options.maxCount }];
  for await (const [commit, diff] of slice(withChanges(slice(commits, early), diffOf), late)) {
    yield reader.entry(commit, reader.differ && diff);
  }
}

type DiffOf = (commit: Selected) => Promise<CommitDiff | undefined>;

async function* withChanges(
  commits: Iterable<Selected> | AsyncIterable<Selected>,
  diffOf: DiffOf,
): AsyncGenerator<[Selected, CommitDiff]> {
  for await (const commit of commits) {
    const diff = await diffOf(commit);
    // Git lists a merge with a combined diff even when nothing is left of that diff.
    if (diff && (diff.combined || diff.files.length > 0)) yield [commit, diff];
  }
}

async function followRenames(
  repo: Repository,
  reader: EntryReader,
  { paths, diff }: LogOptions,
): Promise<DiffOf> {
  if (paths?.length !== 1) {
    throw new GitsnapError("invalid_argument", "--follow takes exactly one path");
  }
  const { FileFollower } = await import("../../../history/walk/follow.ts");
  const trail = new FileFollower(repo.objects, parsePathspec(repo, paths), diff?.renameThreshold);
  return async (commit) => {
    const trees = await reader.parentTrees(commit);
    if (!trees || trees.length > 1) return undefined;
    const files = (await trail.step(trees[0], commit.tree))
      .map(({ isCopy, ...change }) => ({ ...change, kind: kindOfChange({ ...change, isCopy }) }));
    const { differ } = reader;
    return {
      files: differ ? await Array.fromAsync(differ.describe(await differ.pick(files))) : files,
    };
  };
}
