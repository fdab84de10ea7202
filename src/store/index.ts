import { ancestorPaths, isInside, parentPath } from "../base/repo_path.ts";
import { lowerBound } from "../base/sorted.ts";
import { compareText } from "../base/text.ts";
import type { CacheTree, ResolvedConflicts } from "../format/index_extensions.ts";
import { compareIndexEntries, type IndexEntry, type Stage } from "../format/index_file.ts";

/** The staging area in memory. `index_io.ts` reads and writes it. */
export class Index {
  cacheTree: CacheTree = { children: new Map() };
  resolvedConflicts: ResolvedConflicts = new Map();
  /** Whether anything has changed since it was read. */
  isDirty = false;
  #entries: readonly IndexEntry[];
  readonly #racy: Set<IndexEntry>;

  /** `entries` are sorted. `writtenAt` is the time of the file that they come from, in seconds. */
  constructor(entries: readonly IndexEntry[] = [], writtenAt = Infinity) {
    this.#entries = entries;
    this.#racy = new Set(entries.filter((entry) => entry.stat.mtime >= writtenAt));
  }

  /** Sorted by path, then by stage. An update makes a new array and leaves this one as it is. */
  get entries(): readonly IndexEntry[] {
    return this.#entries;
  }

  get(path: string, stage: Stage = 0): IndexEntry | undefined {
    return this.stagesOf(path).find((entry) => entry.stage === stage);
  }

  /** One entry for a merged path, up to three for a conflict, none for an untracked path. */
  stagesOf(path: string): IndexEntry[] {
    const start = this.#firstFrom(path);
    let end = start;
    while (this.#entries[end]?.path === path) end++;
    return this.#entries.slice(start, end);
  }

  /** The entries at any depth below `directory`. */
  below(directory: string): readonly IndexEntry[] {
    if (directory === "") return this.#entries;
    // "0" is the character after "/".
    return this.#entries.slice(this.#firstFrom(`${directory}/`), this.#firstFrom(`${directory}0`));
  }

  hasDirectory(directory: string): boolean {
    const first: IndexEntry | undefined = this.#entries[this.#firstFrom(`${directory}/`)];
    return first !== undefined && isInside(first.path, directory);
  }

  conflictedPaths(): string[] {
    return [...new Set(this.#entries.filter((entry) => entry.stage !== 0).map(({ path }) => path))];
  }

  /**
   * Whether the entry's stat data proves nothing: the file was changed in the same second as the
   * index was written, so a further change in that second could look the same. Compare contents.
   */
  isRacy(entry: IndexEntry): boolean {
    return this.#racy.has(entry);
  }

  /**
   * Removes paths and puts entries, in one pass over the index, so collect changes and call it once.
   * Entries that are put replace every stage of their path. A merged entry also replaces a file
   * that is in the place of one of its directories, and a directory that is in its own place.
   * To record fresh stat data, put `{ ...entry, stat }`.
   */
  update(changes: { put?: readonly IndexEntry[]; remove?: Iterable<string> }): void {
    const put = (changes.put ?? []).toSorted(compareIndexEntries);
    const dropped = new Set([...changes.remove ?? [], ...this.#inTheWayOf(put)]);
    if (put.length === 0 && dropped.size === 0) return;
    for (const { path } of put) dropped.add(path);

    const kept: IndexEntry[] = [];
    const before = new Map<string, IndexEntry>();
    for (const entry of this.#entries) {
      if (!dropped.has(entry.path)) kept.push(entry);
      else {
        before.set(entry.path, entry);
        if (entry.stage !== 0) this.#rememberResolved(entry);
      }
    }
    for (const entry of put) {
      if (!isSameInTree(before.get(entry.path), entry)) this.#invalidate(entry.path);
      if (entry.stage !== 0) this.resolvedConflicts.delete(entry.path);
      before.delete(entry.path);
    }
    for (const path of before.keys()) this.#invalidate(path);
    this.#entries = mergeSorted(kept, put);
    this.isDirty = true;
  }

  *#inTheWayOf(put: readonly IndexEntry[]): Generator<string> {
    if (this.#entries.length === 0) return;
    let checkedDirectory = "";
    for (const { path, stage } of put) {
      if (stage !== 0) continue;
      if (this.hasDirectory(path)) {
        for (const entry of this.below(path)) if (entry.stage === 0) yield entry.path;
      }
      if (parentPath(path) === checkedDirectory) continue;
      checkedDirectory = parentPath(path);
      for (const ancestor of ancestorPaths(path)) if (this.get(ancestor)) yield ancestor;
    }
  }

  #invalidate(path: string): void {
    let tree: CacheTree | undefined = this.cacheTree;
    const names = path.split("/");
    for (let depth = 0; tree; tree = tree.children.get(names[depth++])) {
      tree.known = undefined;
      if (depth === names.length - 1) tree.children.delete(names[depth]);
    }
  }

  #rememberResolved({ path, stage, mode, oid }: IndexEntry): void {
    const stages = this.resolvedConflicts.get(path) ?? [];
    stages[stage - 1] = { mode, oid };
    this.resolvedConflicts.set(path, stages);
  }

  #firstFrom(path: string): number {
    const entries = this.#entries;
    return lowerBound(entries.length, (i) => compareText(entries[i].path, path) < 0);
  }
}

function isSameInTree(a: IndexEntry | undefined, b: IndexEntry): boolean {
  return a?.oid === b.oid && a.mode === b.mode && a.stage === 0 && b.stage === 0 &&
    !a.intentToAdd === !b.intentToAdd;
}

function mergeSorted(many: readonly IndexEntry[], few: readonly IndexEntry[]): IndexEntry[] {
  const merged: IndexEntry[] = [];
  let next = 0;
  for (const entry of few) {
    const end = lowerBound(many.length, (i) => compareIndexEntries(many[i], entry) < 0);
    while (next < end) merged.push(many[next++]);
    merged.push(entry);
  }
  while (next < many.length) merged.push(many[next++]);
  return merged;
}
