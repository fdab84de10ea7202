import { GitsnapError, unsupported } from "../base/error.ts";
import type { Tip } from "../history/arguments.ts";
import { FileTrail } from "../history/follow.ts";
import { kindOfChange } from "../history/tree_diff.ts";
import { parsePathspec } from "../store/pathspec.ts";
import type { Repository } from "../store/repository.ts";
import type { CommitDiff } from "./diff/types.ts";
import { EntryReader } from "./log/entries.ts";
import { type Selected, Selection, slice } from "./log/selection.ts";
import { commitTips, resolveTips } from "./log/tips.ts";
import type { CommitDetails, HistoryOptions, LogEntry } from "./log/types.ts";

/** Options of {@linkcode log}. */
export interface LogOptions extends HistoryOptions, CommitDetails {
  /** Trace the one file in `paths` back through its renames. */
  follow?: boolean;
  /** For a drawing: order the commits topologically, rewrite their parents and give `edges`. */
  graph?: boolean;
}

/** Lists commits as they are found, newest first. */
export async function* log(repo: Repository, options: LogOptions = {}): AsyncGenerator<LogEntry> {
  const mergeDiff = options.mergeDiff ?? (options.firstParent ? "first-parent" : "off");
  const reader = await EntryReader.open(repo, { ...options, mergeDiff });
  const tips = await commitTips(repo, await resolveTips(repo, reader.graph, options.revisions));
  yield* logEntries(repo, reader, tips, options);
}

/** As `log`, from commits that are resolved already. */
export async function* logEntries(
  repo: Repository,
  reader: EntryReader,
  tips: readonly Tip[],
  options: LogOptions,
): AsyncGenerator<LogEntry> {
  const { follow, graph, paths } = options;
  const choosesByDiff = follow || options.diff?.kinds !== undefined;
  if (graph && choosesByDiff) throw unsupported("a graph with --follow or --diff-filter");
  const selection = new Selection(repo, reader, tips, {
    ...options,
    ...graph && { order: options.order ?? "topo", rewriteParents: true },
    paths: follow ? [] : paths,
  });
  const commits = graph ? await selection.withEdges() : selection.commits();
  const pathspec = parsePathspec(repo, paths);
  const diffOf = follow
    ? follower(repo, reader, options)
    : (commit: Selected) => reader.diff(commit, pathspec);
  if (!choosesByDiff) {
    for await (const commit of slice(commits, options)) {
      yield reader.entry(commit, reader.differ && await diffOf(commit));
    }
    return;
  }
  for await (const [commit, diff] of slice(withChanges(commits, diffOf), options)) {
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
    if (diff && (diff.combined ?? diff.files).length > 0) yield [commit, diff];
  }
}

function follower(repo: Repository, reader: EntryReader, { paths, diff }: LogOptions): DiffOf {
  if (paths?.length !== 1) {
    throw new GitsnapError("invalid_argument", "--follow takes exactly one path");
  }
  const trail = new FileTrail(repo.objects, parsePathspec(repo, paths), diff?.renameThreshold);
  return async (commit) => {
    const trees = await reader.parentTrees(commit);
    if (!trees || trees.length > 1) return undefined;
    const files = (await trail.step(trees[0], commit.tree))
      .map(({ isCopy, ...change }) => ({ ...change, kind: kindOfChange({ ...change, isCopy }) }));
    return { files: await Array.fromAsync(reader.differ?.describe(files) ?? files) };
  };
}
