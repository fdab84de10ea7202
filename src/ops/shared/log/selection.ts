import type { Commit } from "../../../format/object/commit.ts";
import type { Oid } from "../../../format/hash.ts";
import type { Tip } from "../../../history/revision/range.ts";
import type { CommitCache, CommitNode } from "../../../history/walk/commit_cache.ts";
import { PathHistory } from "../../../history/walk/simplify.ts";
import { sortTopologically } from "../../../history/walk/topological.ts";
import { Walk } from "../../../history/walk/walk.ts";
import { parsePathspec } from "../../../store/pathspec.ts";
import type { Repository } from "../../../store/repository.ts";
import type { CommitFilter } from "./filter.ts";
import type { HistoryOptions, ReflogMove } from "./types.ts";

/** A chosen commit. Its parents are those that are left once history is simplified. */
export interface Selected extends CommitNode {
  left?: true;
  equivalent?: true;
  edges?: Oid[];
  reflog?: ReflogMove;
}

/** How commits are read: their links, and their text for patterns to search. */
interface Source {
  commitCache: CommitCache;
  read(oid: Oid): Promise<Commit>;
}

/** Chooses and orders commits: walk, simplify, sort, filter. `slice` then cuts the list. */
export class Selection {
  readonly #repo: Repository;
  readonly #source: Source;
  readonly #options: HistoryOptions;
  readonly #walk: Walk;
  readonly #paths: PathHistory | undefined;
  readonly #until: number;
  readonly #matchesText: ((commit: Commit) => boolean) | undefined;
  readonly #left: Set<Oid>;

  /** `tips` must be peeled to commits. */
  static async create(
    repo: Repository,
    source: Source,
    tips: readonly Tip[],
    options: HistoryOptions,
  ): Promise<Selection> {
    const { since, until, author, committer, grep } = options;
    const isFiltered = (since ?? until) !== undefined ||
      [author, committer, grep].some((patterns) => patterns?.length);
    const filter = isFiltered
      ? (await import("./filter.ts")).commitFilter(repo.config, options)
      : {};
    return new Selection(repo, source, tips, options, filter);
  }

  private constructor(
    repo: Repository,
    source: Source,
    tips: readonly Tip[],
    options: HistoryOptions,
    filter: CommitFilter,
  ) {
    const oidsOf = (test: (tip: Tip) => unknown) => tips.filter(test).map(({ oid }) => oid);
    const [include, exclude] = [oidsOf((tip) => !tip.excluded), oidsOf((tip) => tip.excluded)];
    const { firstParent, fullHistory, paths = [] } = options;
    const isExcluded = (oid: Oid) => this.#walk.isExcluded(oid);
    const history = paths.length > 0
      ? new PathHistory(source.commitCache, parsePathspec(repo, paths), {
        exclude,
        firstParent,
        fullHistory,
        isExcluded,
      })
      : undefined;
    this.#repo = repo;
    this.#source = source;
    this.#options = options;
    this.#paths = history;
    this.#until = filter.until ?? Infinity;
    this.#matchesText = filter.matchesText;
    this.#left = new Set(oidsOf((tip) => tip.left));
    this.#walk = new Walk(source.commitCache, {
      include,
      exclude,
      firstParent,
      since: filter.since,
      chooseParents: options.noWalk && exclude.length === 0
        ? () => Promise.resolve([])
        : history && ((commit) => history.parentsOf(commit)),
    });
  }

  commits(): AsyncIterable<Selected> {
    const { order, minParents, maxParents, until, side } = this.#options;
    const steps = [order, minParents, maxParents, until, side, this.#paths, this.#matchesText];
    // A plain log is the walk itself, and each step costs it time.
    const isPlain = this.#left.size === 0 && steps.every((step) => step === undefined);
    if (!isPlain) return this.#refined();
    return this.#options.reverse ? this.#walk : this.#walk.uncached();
  }

  async *#refined(): AsyncGenerator<Selected> {
    const { order, equivalent, rewriteParents } = this.#options;
    const isListedFirst = order || (equivalent && this.#left.size > 0);
    for await (const walked of isListedFirst ? await this.#listAll() : this.#walk) {
      const commit = isListedFirst ? walked : await this.#simplify(walked);
      if (await this.#isShown(commit)) yield rewriteParents ? await this.#rewrite(commit) : commit;
    }
  }

  /** Those of `commits` that pass the filters, for commits that come from no walk. */
  async *among(commits: AsyncIterable<Selected>): AsyncGenerator<Selected> {
    for await (const commit of commits) {
      if (await this.#isShown(await this.#simplify(commit))) yield commit;
    }
  }

  /** As `commits`, each with the parents that are chosen too. That takes the whole list. */
  async withEdges(): Promise<Selected[]> {
    const commits = await Array.fromAsync(this.commits());
    const chosen = new Set(commits.map(({ oid }) => oid));
    return commits.map((commit) => {
      const followed = this.#options.firstParent ? commit.parents.slice(0, 1) : commit.parents;
      return { ...commit, edges: followed.filter((oid) => chosen.has(oid)) };
    });
  }

  /** For what cannot be known of one commit alone: its place in an order, or its equivalent. */
  async #listAll(): Promise<Selected[]> {
    const { order, equivalent, paths } = this.#options;
    let commits: Selected[] = [];
    for (const walked of await this.#walk.all()) {
      const commit = await this.#simplify(walked);
      if (commit.time <= this.#until) commits.push(commit);
    }
    if (equivalent && this.#left.size > 0) {
      const { findEquivalent } = await import("./equivalent.ts");
      const pathspec = parsePathspec(this.#repo, paths);
      const found = await findEquivalent(this.#repo, this.#source.commitCache, commits, pathspec);
      commits = commits.map((each) => found.has(each.oid) ? { ...each, equivalent: true } : each);
    }
    return order ? sortTopologically(commits, order) : commits;
  }

  /** Simplifies the parents, and marks the left side of `A...B`. Commits must come in walk order. */
  async #simplify(commit: CommitNode): Promise<Selected> {
    if (this.#paths) commit = { ...commit, parents: await this.#paths.parentsOf(commit) };
    if (!this.#left.has(commit.oid)) return commit;
    for (const parent of commit.parents) this.#left.add(parent);
    return { ...commit, left: true };
  }

  async #isShown(commit: Selected): Promise<boolean> {
    const { minParents = 0, maxParents = Infinity, rewriteParents, side } = this.#options;
    const { oid, parents, time, left, equivalent } = commit;
    if (side && (side === "left") !== Boolean(left)) return false;
    if (equivalent && this.#options.equivalent === "omit") return false;
    if (time > this.#until || parents.length < minParents || parents.length > maxParents) {
      return false;
    }
    if (this.#paths && !await this.#paths.changesPaths(commit)) {
      if (!rewriteParents || !this.#paths.joinsLines(parents)) return false;
    }
    return !this.#matchesText || this.#matchesText(await this.#source.read(oid));
  }

  async #rewrite(commit: Selected): Promise<Selected> {
    return this.#paths ? { ...commit, parents: await this.#paths.rewrite(commit.parents) } : commit;
  }
}

/** Applies `skip`, `maxCount` and `reverse`, and reads no further than it must. */
export function slice<Item>(
  items: Iterable<Item> | AsyncIterable<Item>,
  { skip = 0, maxCount = Infinity, reverse }: HistoryOptions,
): Iterable<Item> | AsyncIterable<Item> {
  const kept = skip === 0 && maxCount === Infinity ? items : between(items, skip, skip + maxCount);
  return reverse ? reversed(kept) : kept;
}

async function* between<Item>(
  items: Iterable<Item> | AsyncIterable<Item>,
  start: number,
  end: number,
): AsyncGenerator<Item> {
  if (end <= start) return;
  let position = 0;
  for await (const item of items) {
    if (++position > start) yield item;
    if (position >= end) return;
  }
}

async function* reversed<Item>(items: Iterable<Item> | AsyncIterable<Item>): AsyncGenerator<Item> {
  yield* (await Array.fromAsync(items)).reverse();
}
