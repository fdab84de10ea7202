import type { Oid } from "../../format/hash.ts";
import type { Pathspec } from "../../format/pattern/pathspec.ts";
import type { CommitCache, CommitNode } from "./commit_cache.ts";
import { diffTrees } from "../diff/trees.ts";

/** What the simplification needs to know of the walk. */
interface SimplifyOptions {
  exclude: readonly Oid[];
  isExcluded: (oid: Oid) => boolean;
  firstParent?: boolean;
  /** Merges keep all their parents. */
  fullHistory?: boolean;
}

interface Simplified {
  parents: readonly Oid[];
  /** The parents, of those compared, in which the paths were different; `undefined` for a root's. */
  differing: (Oid | undefined)[];
}

/**
 * History as it concerns some paths: git's default simplification. A merge that took the paths from
 * one parent has only that parent, and a commit that leaves them as they were is passed over.
 */
export class PathHistory {
  readonly #commitCache: CommitCache;
  readonly #pathspec: Pathspec;
  readonly #firstParent: boolean;
  readonly #isFull: boolean;
  readonly #isExcluded: (oid: Oid) => boolean;
  readonly #isRelevant: (oid: Oid) => boolean;
  readonly #simplified = new Map<Oid, Simplified>();
  readonly #rewrittenParents = new Map<Oid, Oid | undefined>();

  constructor(
    commitCache: CommitCache,
    pathspec: Pathspec,
    range: SimplifyOptions,
  ) {
    const ends = new Set(range.exclude);
    this.#commitCache = commitCache;
    this.#pathspec = pathspec;
    this.#firstParent = range.firstParent ?? false;
    this.#isFull = range.fullHistory ?? false;
    this.#isExcluded = range.isExcluded;
    // A parent from beyond the ends of the range explains nothing inside it.
    this.#isRelevant = (oid) => ends.has(oid) || !range.isExcluded(oid);
  }

  /** The parents that the walk goes on to. */
  async parentsOf(commit: CommitNode): Promise<readonly Oid[]> {
    return (await this.#simplify(commit)).parents;
  }

  async changesPaths(commit: CommitNode): Promise<boolean> {
    // Asked again, since the walk may have excluded more parents meanwhile.
    return this.#differs(await this.#simplify(commit));
  }

  /** Whether lines of history join here, so that a drawing needs it even if it changes nothing. */
  joinsLines(parents: readonly Oid[]): boolean {
    return parents.filter(this.#isRelevant).length > 1;
  }

  /** For each parent, its nearest ancestor that is not passed over. */
  async rewrite(parents: readonly Oid[]): Promise<Oid[]> {
    const rewritten = new Set<Oid | undefined>();
    for (const [position, oid] of parents.entries()) {
      const isOffTheWalk = position > 0 && this.#firstParent && !this.#simplified.has(oid);
      rewritten.add(isOffTheWalk ? oid : await this.#rewrittenParent(oid));
    }
    return [...rewritten].filter((oid) => oid !== undefined);
  }

  async #simplify(commit: CommitNode): Promise<Simplified> {
    let simplified = this.#simplified.get(commit.oid);
    if (!simplified) this.#simplified.set(commit.oid, simplified = await this.#compare(commit));
    return simplified;
  }

  async #compare({ tree, parents }: CommitNode): Promise<Simplified> {
    const differing: Simplified["differing"] = [];
    for (const parent of this.#firstParent || parents.length === 0 ? [parents.at(0)] : parents) {
      const before = parent && (await this.#commitCache.node(parent)).tree;
      const changes = await diffTrees(this.#commitCache.objects, before, tree, this.#pathspec);
      if (changes.length > 0) differing.push(parent);
      else if (parent && !this.#isFull && this.#isRelevant(parent)) {
        return { parents: [parent], differing: [] };
      }
    }
    return { parents, differing: this.#differs({ parents, differing }) ? differing : [] };
  }

  #differs({ parents, differing }: Simplified): boolean {
    const relevant = this.#isFull && !this.#firstParent ? parents.filter(this.#isRelevant) : [];
    return differing.some((oid) => relevant.length === 0 || relevant.includes(oid!));
  }

  async #rewrittenParent(start: Oid): Promise<Oid | undefined> {
    const passed = new Set<Oid>();
    let oid: Oid | undefined = start;
    while (oid !== undefined && !this.#rewrittenParents.has(oid)) {
      const next = await this.#stepPast(oid);
      // Grafts can make a commit its own ancestor.
      if (next === oid || passed.has(oid)) this.#rewrittenParents.set(oid, oid);
      else passed.add(oid);
      oid = next;
    }
    const rewrittenParent = oid && this.#rewrittenParents.get(oid);
    for (const each of passed) this.#rewrittenParents.set(each, rewrittenParent);
    return rewrittenParent;
  }

  /** The commit itself if it stays; else the parent that takes its place, if any. */
  async #stepPast(oid: Oid): Promise<Oid | undefined> {
    if (this.#isExcluded(oid)) return oid;
    const commit = await this.#commitCache.node(oid);
    if (await this.changesPaths(commit)) return oid;
    const parents = await this.parentsOf(commit);
    if (parents.length < 2 || this.#firstParent) return parents[0];
    const relevant = parents.filter(this.#isRelevant);
    return relevant.length === 1 ? relevant[0] : oid;
  }
}
