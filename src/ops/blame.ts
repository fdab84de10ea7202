/**
 * `blame` names the commit that last changed each line of a file. This file resolves where the
 * search starts and stops, and describes what history/blame/ finds. blame/uncommitted.ts puts the
 * worktree's file on top of history, and blame/line_ranges.ts reads `-L`.
 *
 * @module
 */
import { GitsnapError } from "../base/error.ts";
import { localDate } from "../format/date/parse.ts";
import type { Oid } from "../format/hash.ts";
import { withoutLeadingBlankLines } from "../format/object/message.ts";
import { typeOfMode } from "../format/object/tree.ts";
import { Pathspec } from "../format/pattern/pathspec.ts";
import { type Blamed, blameLines, type Origin } from "../history/blame/blame.ts";
import { ParentFiles } from "../history/blame/parent_files.ts";
import { continues, type Span } from "../history/blame/spans.ts";
import { diffTreeToIndex } from "../history/diff/index.ts";
import { Lines } from "../history/diff/lines/lines.ts";
import { diffTrees } from "../history/diff/trees.ts";
import type { Tip } from "../history/revision/range.ts";
import { resolveCommit } from "../history/revision/resolve.ts";
import { findInTree, type TreeFile } from "../history/tree/files.ts";
import type { CommitCache, CommitNode } from "../history/walk/commit_cache.ts";
import { refuseReplacedFiles } from "../history/walk/replacements.ts";
import { Walk } from "../history/walk/walk.ts";
import { readOidList } from "../store/config/oid_list.ts";
import { Index } from "../store/index/index.ts";
import { readIndex } from "../store/index/io.ts";
import { toRepoPath } from "../store/pathspec.ts";
import type { Repository } from "../store/repository.ts";
import { Attributes } from "../worktree/rules/attributes.ts";
import { Contents } from "./blame/contents.ts";
import { spansOfRanges } from "./blame/line_ranges.ts";
import type { BlameHunk, BlameOptions } from "./blame/types.ts";
import { noSuchPath, uncommittedOrigin } from "./blame/uncommitted.ts";
import { lineDiffOptions } from "./shared/diff/contents.ts";
import { DiffDrivers } from "./shared/diff/drivers.ts";
import { EntryReader } from "./shared/log/entries.ts";
import { dateLimit } from "./shared/log/filter.ts";
import { commitTips, resolveTips } from "./shared/log/tips.ts";

/** Yields the lines of a file in hunks, each with the commit that last changed it. */
export async function* blame(repo: Repository, options: BlameOptions): AsyncGenerator<BlameHunk> {
  const { revisions = [], contents, skipTextconv } = options;
  const path = toRepoPath(repo, options.path);
  await refuseReplacedFiles(repo);
  const reader = await EntryReader.open(repo, { mailmap: true });
  const { commitCache } = reader;
  const tips = revisions.length > 0
    ? await commitTips(repo, await resolveTips(repo, commitCache, revisions))
    : [];
  const tip = startingTip(tips, revisions);
  const base = tip?.oid ?? await resolveCommit(repo, "HEAD");
  const isUncommitted = contents !== undefined || (!tip && repo.worktree !== undefined);
  const index = isUncommitted ? await readIndex(repo) : new Index();
  const { origin, objects = repo.objects } = isUncommitted
    ? await uncommittedOrigin(repo, index, { path, base, contents })
    : { origin: await committedOrigin(commitCache, base, path, tip?.name ?? "HEAD") };

  const drivers = new DiffDrivers(repo, Attributes.inRepository(repo, index));
  const versions = new Contents(repo.objects, objects, skipTextconv ? undefined : drivers);
  const lines = new Lines((await versions.read(origin.file)).slice());
  const { headingOf } = await drivers.of(path);
  const search = {
    commitCache,
    read: (file: TreeFile) => versions.read(file),
    parentFiles: new ParentFiles(
      objects,
      (tree, commit) =>
        commit.oid === repo.hash.zeroOid
          ? diffTreeToIndex(objects, tree, index, Pathspec.all)
          : diffTrees(objects, tree, commit.tree),
    ),
    isBoundary: await boundaryTest(repo, commitCache, origin.commit, tips, options),
    ignored: await ignoredCommits(repo, options),
    firstParent: options.firstParent,
    moves: options.moves || options.copies ? { threshold: options.moveThreshold ?? 20 } : undefined,
    copies: options.copies && { threshold: options.copyThreshold ?? 40, from: options.copies },
    diff: lineDiffOptions(repo.config, {
      algorithm: options.algorithm,
      ignoreSpace: options.ignoreSpace ? "all" : undefined,
    }),
  };
  const spans = spansOfRanges(options.ranges ?? [], { path, lines, headingOf });
  const found: [Span, Source][] = [];
  const toHunk = ([{ line, source, count, ignored, unblamable }, from]: [Span, Source]) => ({
    ...from,
    line: line + 1,
    originalLine: source + 1,
    lines: lines.texts(line, line + count),
    ...ignored && { ignored },
    ...unblamable && { unblamable },
  });
  for await (const blamed of blameLines(search, origin, spans, lines)) {
    const source = await describeSource(repo, reader, blamed);
    for (const span of blamed.spans) {
      if (options.incremental) yield toHunk([span, source]);
      else found.push([span, source]);
    }
  }
  yield* inFileOrder(found).map(toHunk);
}

/** What the hunks from one version of the file have in common. */
type Source = Omit<BlameHunk, "line" | "originalLine" | "lines">;

/** As in git, a commit that is also excluded is no start, so `HEAD..HEAD` blames the worktree. */
function startingTip(tips: readonly Tip[], revisions: readonly string[]): Tip | undefined {
  const stops = new Set(tips.filter(({ excluded }) => excluded).map(({ oid }) => oid));
  const [tip, ...others] = tips.filter(({ oid }) => !stops.has(oid));
  const isClear = revisions.length === 0 || tips.length > 0;
  if (isClear && others.every(({ oid }) => oid === tip.oid)) return tip;
  throw new GitsnapError("invalid_argument", `'${revisions.join(" ")}' is not one commit`, {
    hint: "Name one commit to start from, or a range such as v1.0..main.",
  });
}

async function committedOrigin(
  commitCache: CommitCache,
  oid: Oid,
  path: string,
  revision: string,
): Promise<Origin> {
  const commit = await commitCache.node(oid);
  const version = await findInTree(commitCache.objects, commit.tree, path);
  if (!version || typeOfMode(version.mode) !== "blob") throw noSuchPath(path, revision);
  return { commit, file: { ...version, path } };
}

async function boundaryTest(
  { config, hash }: Repository,
  commitCache: CommitCache,
  start: CommitNode,
  tips: readonly Tip[],
  options: BlameOptions,
): Promise<(commit: CommitNode) => boolean> {
  const since = dateLimit(options.since) ?? -Infinity;
  const showsRoot = options.showRoot ?? config.boolean("blame.showRoot");
  const exclude = tips.filter(({ excluded }) => excluded).map(({ oid }) => oid);
  const include = start.oid === hash.zeroOid ? start.parents : [start.oid];
  const inRange = exclude.length > 0 &&
    new Set((await new Walk(commitCache, { include, exclude }).all()).map(({ oid }) => oid))
      .add(hash.zeroOid);
  return ({ oid, time, parents }) =>
    time < since || (inRange && !inRange.has(oid)) || (parents.length === 0 && !showsRoot);
}

async function ignoredCommits(repo: Repository, options: BlameOptions): Promise<Set<Oid>> {
  const { ignoreRevisions = [], ignoreRevsFiles = [] } = options;
  const files = [...repo.config.paths("blame.ignoreRevsFile"), ...ignoreRevsFiles];
  const listed = files.slice(files.lastIndexOf("") + 1)
    .flatMap((file) => readOidList(repo, file, "blame.ignoreRevsFile or --ignore-revs-file"));
  const ignored = new Set(await repo.objects.commitsAmong(listed));
  for (const revision of ignoreRevisions) ignored.add(await resolveCommit(repo, revision));
  return ignored;
}

async function describeSource(
  { hash }: Repository,
  reader: EntryReader,
  { commit: { oid }, file: { path }, previous, isBoundary }: Blamed,
): Promise<Source> {
  const nobody = { name: "Not Committed Yet", email: "not.committed.yet", ...localDate() };
  const { author, committer, message } = oid === hash.zeroOid
    ? { author: nobody, committer: nobody, message: `Version of ${path} from ${path}` }
    : await reader.read(oid);
  return {
    oid,
    path,
    author,
    committer,
    summary: withoutLeadingBlankLines(message).split("\n", 1)[0] || `(${oid})`,
    ...previous && { previous: { oid: previous.commit.oid, path: previous.file.path } },
    ...isBoundary && { boundary: true },
  };
}

/** Sorts spans by line, and joins neighbours that come from the same version. */
function inFileOrder(found: [Span, Source][]): [Span, Source][] {
  const joined: [Span, Source][] = [];
  for (const [span, source] of found.sort(([a], [b]) => a.line - b.line)) {
    const [last, lastSource] = joined.at(-1) ?? [];
    const isSameSource = lastSource?.oid === source.oid && lastSource.path === source.path;
    if (last && isSameSource && continues(last, span)) last.count += span.count;
    else joined.push([span, source]);
  }
  return joined;
}
