/**
 * Git records no renames, so they are guessed from content, in three rounds of rising cost: equal
 * files, then files that kept their name, then every remaining pair.
 *
 * @module
 */
import { LIMITS } from "../../base/limits.ts";
import { baseName, childPath, parentPath } from "../../base/repo_path.ts";
import type { Oid } from "../../format/hash.ts";
import { isRegularFile } from "../../format/object/tree.ts";
import type { Objects } from "../../store/objects/objects.ts";
import {
  type Fingerprint,
  fingerprintOf,
  FULL_SCORE,
  scoreCeiling,
  scoreOf,
} from "./similarity.ts";
import { type Change, isSameType } from "./trees.ts";

export interface RenameOptions {
  /** The least similarity, in percent. 50 unless given. */
  threshold?: number;
  /** The last round is left out when it has more than this many pairs, squared. 0 is no limit. */
  limit?: number;
  /** Lets a file be the source of several, even if it was only modified. */
  copies?: boolean;
  /** Which deleted paths are worth comparing. All are still matched with equal files. */
  isWanted?: (path: string) => boolean;
  /** Lets a common name, such as `Makefile`, be looked for where most of its directory went. */
  isRemovedDirectory?: (path: string) => boolean;
  /** Called when `limit` is exceeded, with the limit that would have been enough. */
  onLimit?: (needed: number) => void;
}

/** How many sources each added file stays a candidate for. */
const CANDIDATES_PER_TARGET = 4;
/** How many equal files are searched for one with the same name. */
const EQUAL_SOURCES_TRIED = 100;

/** Joins deletions with additions. A rename takes the place of its addition in the list. */
export async function detectRenames<T extends Change>(
  objects: Objects,
  changes: readonly T[],
  options: RenameOptions = {},
): Promise<T[]> {
  const search = new RenameSearch(objects, changes, options);
  await search.run();
  const unused = new Map<Change, number>();
  for (const { source } of search.matches.values()) {
    unused.set(source, (unused.get(source) ?? 0) + 1);
  }
  return changes.filter((change) => change.after || !unused.has(change)).map((change) => {
    const match = search.matches.get(change);
    if (!match) return change;
    const { source, score } = match;
    // The last file to come from a deleted one is its rename; the others are copies.
    unused.set(source, unused.get(source)! - 1);
    const isCopy = source.after !== undefined || unused.get(source)! > 0;
    const similarity = Math.floor(100 * score / FULL_SCORE);
    return { ...change, before: source.before, oldPath: source.path, similarity, isCopy };
  });
}

interface Match {
  source: Change;
  target: Change;
  score: number;
}

class RenameSearch {
  /** The match that was accepted for each target. */
  readonly matches = new Map<Change, Match>();
  readonly #used = new Set<Change>();
  readonly #fingerprints = new Map<Oid, Fingerprint>();
  readonly #objects: Objects;
  readonly #options: RenameOptions;
  readonly #leastScore: number;
  #sources: Change[];
  #targets: Change[];

  constructor(objects: Objects, changes: readonly Change[], options: RenameOptions) {
    this.#objects = objects;
    this.#options = options;
    this.#leastScore = Math.floor(FULL_SCORE * (options.threshold || 50) / 100);
    this.#sources = changes.filter(({ before, after }) => before && (!after || options.copies));
    this.#targets = changes.filter(({ before, after }) => after && !before);
  }

  async run(): Promise<void> {
    if (!this.#dropMatched()) return;
    this.#matchExactRenames();
    if (this.#leastScore >= FULL_SCORE || !this.#dropMatched()) return;
    if (!this.#options.copies) await this.#matchBasenames();
    this.#sources = this.#sources.filter((source) => this.#isWanted(source));
    if (this.#dropMatched() && this.#isWithinLimit()) await this.#matchAllPairs();
  }

  /** Drops the files that are matched, and tells whether any pair is left. */
  #dropMatched(): boolean {
    if (!this.#options.copies) this.#sources = this.#sources.filter((one) => !this.#used.has(one));
    this.#targets = this.#targets.filter((target) => !this.matches.has(target));
    return this.#sources.length > 0 && this.#targets.length > 0;
  }

  #matchExactRenames(): void {
    // Reversed, so that the first is cheap to take out.
    const byContent = Map.groupBy(this.#sources.toReversed(), ({ before }) => before!.oid);
    for (const target of this.#targets) {
      const equals = byContent.get(target.after!.oid);
      if (!equals) continue;
      const rank = (source: Change) =>
        Number(this.#isFree(source)) + Number(hasSameName({ source, target }));
      const source = equals.slice(-EQUAL_SOURCES_TRIED).reverse()
        .filter(({ before }) => isSameType(before!.mode, target.after!.mode))
        .sort((a, b) => rank(b) - rank(a)).at(0);
      if (!source) continue;
      this.#accept({ source, target, score: FULL_SCORE });
      if (!this.#options.copies) equals.splice(equals.lastIndexOf(source), 1);
    }
  }

  /**
   * Pairs files whose basename is unique on both sides, if they reach a higher score than usual.
   */
  async #matchBasenames(): Promise<void> {
    const byName = (files: Change[]) => Map.groupBy(files, ({ path }) => baseName(path));
    const [sourcesByName, targetsByName] = [byName(this.#sources), byName(this.#targets)];
    const byPath = new Map(this.#targets.map((target) => [target.path, target]));
    const destinations = this.#directoryDestinations();
    const pairs = this.#sources.filter((source) => this.#isWanted(source)).flatMap((source) => {
      const name = baseName(source.path);
      const directory = destinations.get(parentPath(source.path));
      const target = sourcesByName.get(name)!.length === 1 && targetsByName.get(name)?.length === 1
        ? targetsByName.get(name)![0]
        : directory !== undefined && byPath.get(childPath(directory, name));
      return target ? [[source, target]] : [];
    });
    await this.#takeFingerprints(pairs.flat());
    for (const [source, target] of pairs) {
      await this.#objects.checkpoint();
      const score = this.#score(this.#fingerprint(source), this.#fingerprint(target));
      if (score >= (this.#leastScore + FULL_SCORE) / 2) this.#accept({ source, target, score });
    }
  }

  /** For each removed directory, where most of its files have been found so far. */
  #directoryDestinations(): Map<string, string> {
    const destinations = new Map<string, string>();
    for (
      const [from, moves] of Map.groupBy(this.matches.values(), (m) => parentPath(m.source.path))
    ) {
      if (from === "" || !this.#options.isRemovedDirectory?.(from)) continue;
      const byDirectory = [...Map.groupBy(moves, ({ target }) => parentPath(target.path))];
      destinations.set(from, byDirectory.sort(([, a], [, b]) => b.length - a.length)[0][0]);
    }
    return destinations;
  }

  #isWithinLimit(): boolean {
    const { limit = 1000, onLimit } = this.#options;
    if (limit <= 0 || this.#sources.length * this.#targets.length <= limit * limit) return true;
    onLimit?.(Math.max(this.#sources.length, this.#targets.length));
    return false;
  }

  async #matchAllPairs(): Promise<void> {
    await this.#takeFingerprints([...this.#sources, ...this.#targets]);
    const fingerprints = this.#sources.map((source) => this.#fingerprint(source));
    const candidates: Match[] = [];
    for (const target of this.#targets) {
      await this.#objects.checkpoint();
      candidates.push(...this.#bestCandidates(target, fingerprints));
    }
    candidates.sort(bestFirst);
    for (const match of candidates) if (this.#isFree(match.source)) this.#accept(match);
    if (this.#options.copies) { for (const match of candidates) this.#accept(match); }
  }

  /**
   * The best few sources that reach the least score, as in git's rename detection. Of equally good
   * ones the earlier comes first. `fingerprints` are those of the sources.
   */
  #bestCandidates(target: Change, fingerprints: readonly (Fingerprint | undefined)[]): Match[] {
    const fingerprint = this.#fingerprint(target);
    const best: Match[] = [];
    for (let i = 0; i < fingerprints.length; i++) {
      const score = this.#score(fingerprints[i], fingerprint);
      if (score < this.#leastScore) continue;
      const match = { source: this.#sources[i], target, score };
      const place = best.findLastIndex((other) => bestFirst(other, match) <= 0) + 1;
      if (place === CANDIDATES_PER_TARGET) continue;
      best.splice(place, 0, match);
      if (best.length > CANDIDATES_PER_TARGET) best.pop();
    }
    return best;
  }

  async #takeFingerprints(files: readonly Change[]): Promise<void> {
    const oids = files.map(({ before, after }) => (before ?? after)!)
      .filter(({ mode }) => isRegularFile(mode)).map(({ oid }) => oid);
    await this.#objects.prefetch(oids);
    for (const oid of oids) {
      if (this.#fingerprints.has(oid)) continue;
      if ((await this.#objects.info(oid)).size > LIMITS.objectInMemory) continue;
      this.#fingerprints.set(oid, fingerprintOf(await this.#objects.readBlob(oid)));
    }
  }

  /** Symlinks and submodules have none: they are renamed only unchanged. */
  #fingerprint({ before, after }: Change): Fingerprint | undefined {
    const { mode, oid } = (before ?? after)!;
    return isRegularFile(mode) ? this.#fingerprints.get(oid) : undefined;
  }

  #score(a: Fingerprint | undefined, b: Fingerprint | undefined): number {
    return a && b && scoreCeiling(a.size, b.size) >= this.#leastScore ? scoreOf(a, b) : 0;
  }

  #isWanted({ path }: Change): boolean {
    return this.#options.isWanted?.(path) ?? true;
  }

  #isFree(source: Change): boolean {
    return !source.after && !this.#used.has(source);
  }

  #accept(match: Match): void {
    if (this.matches.has(match.target)) return;
    this.matches.set(match.target, match);
    this.#used.add(match.source);
  }
}

function hasSameName({ source, target }: Omit<Match, "score">): boolean {
  return baseName(source.path) === baseName(target.path);
}

function bestFirst(a: Match, b: Match): number {
  return b.score - a.score || Number(hasSameName(b)) - Number(hasSameName(a));
}
