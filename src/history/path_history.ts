import type { Oid } from "../format/hash.ts";
import type { Pathspec } from "../format/pathspec.ts";
import type { CommitGraph, CommitNode } from "./commit_graph.ts";
import { diffTrees } from "./tree_diff.ts";

/** The walk that the history belongs to. */
interface Range {
  exclude: readonly Oid[];
  isExcluded: (oid: Oid) => boolean;
  firstParent?: boolean;
  /** Merges keep all their parents. */
  fullHistory?: boolean;
}

interface Simplified {
  parents: readonly Oid[];
  changesPaths: boolean;
}

/**
 * History as it concerns some paths: git's default simplification. A merge that took the paths from
 * one parent has only that parent, and a commit that leaves them as they were is passed over.
 */
export class PathHistory {
  readonly #graph: CommitGraph;
  readonly #pathspec: Pathspec;
  readonly #firstParent: boolean;
  readonly #isFull: boolean;
  readonly #isExcluded: (oid: Oid) => boolean;
  readonly #isRelevant: (oid: Oid) => boolean;
  readonly #simplified = new Map<Oid, Simplified>();
  readonly #standIns = new Map<Oid, Oid | undefined>();

  constructor(
    graph: CommitGraph,
    pathspec: Pathspec,
    range: Range,
  ) {
    const ends = new Set(range.exclude);
    this.#graph = graph;
    this.#pathspec = pathspec;
    this.#firstParent = range.firstParent ?? false;
    this.#isFull = range.fullHistory ?? false;
    this.#isExcluded = range.isExcluded;
    // A parent from beyond the ends of the range explains nothing inside it.
    this.#isRelevant = (oid) => ends.has(oid) || !range.isExcluded(oid);
  }

  async simplify(commit: CommitNode): Promise<Simplified> {
    let simplified = this.#simplified.get(commit.oid);
    if (!simplified) this.#simplified.set(commit.oid, simplified = await this.#compare(commit));
    return simplified;
  }

  /** Whether lines of history join here, so that a drawing needs it even if it changes nothing. */
  joinsLines(parents: readonly Oid[]): boolean {
    return parents.filter(this.#isRelevant).length > 1;
  }

  /** For each parent, its nearest ancestor that is not passed over. */
  async rewrite(parents: readonly Oid[]): Promise<Oid[]> {
    const rewritten = new Set<Oid | undefined>();
    for (const [position, oid] of parents.entries()) {
      rewritten.add(position > 0 && this.#firstParent ? oid : await this.#standIn(oid));
    }
    return [...rewritten].filter((oid) => oid !== undefined);
  }

  async #compare({ tree, parents }: CommitNode): Promise<Simplified> {
    const differsFrom = async (other: Oid | undefined) =>
      (await diffTrees(this.#graph.objects, other, tree, this.#pathspec)).length > 0;
    if (parents.length === 0) return { parents, changesPaths: await differsFrom(undefined) };
    const compared = this.#firstParent ? parents.slice(0, 1) : parents;
    const relevant = compared.filter(this.#isRelevant);
    let changesPaths = false;
    for (const parent of relevant.length > 0 ? relevant : compared) {
      if (await differsFrom((await this.#graph.node(parent)).tree)) changesPaths = true;
      else if (relevant.length > 0 && !this.#isFull) {
        return { parents: [parent], changesPaths: false };
      }
    }
    return { parents, changesPaths };
  }

  async #standIn(start: Oid): Promise<Oid | undefined> {
    const passed: Oid[] = [];
    let oid: Oid | undefined = start;
    while (oid !== undefined && !this.#standIns.has(oid)) {
      const next = await this.#stepPast(oid);
      if (next === oid) this.#standIns.set(oid, oid);
      else passed.push(oid);
      oid = next;
    }
    const standIn = oid && this.#standIns.get(oid);
    for (const each of passed) this.#standIns.set(each, standIn);
    return standIn;
  }

  /** The commit itself if it stays; else the parent that takes its place, if any. */
  async #stepPast(oid: Oid): Promise<Oid | undefined> {
    if (this.#isExcluded(oid)) return oid;
    const { parents, changesPaths } = await this.simplify(await this.#graph.node(oid));
    if (changesPaths) return oid;
    if (parents.length < 2 || this.#firstParent) return parents[0];
    const relevant = parents.filter(this.#isRelevant);
    return relevant.length === 1 ? relevant[0] : oid;
  }
}
