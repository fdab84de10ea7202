/**
 * The index, or staging area. `Index` holds its entries and extensions in memory. `io.ts` reads it,
 * and writes it under `index.lock`; `write_tree.ts` stores it as trees; `file_stat.ts` makes and
 * compares the stat data that tells whether a file has changed.
 *
 * @module
 */
import { ancestorPaths, isInside, parentPath } from "../../base/repo_path.ts";
import { compareText } from "../../base/text.ts";
import type { CacheTree, ResolvedConflicts } from "../../format/index/extensions.ts";
import type { FileStat, IndexEntry, Stage } from "../../format/index/file.ts";
import { EntryTable, firstFrom } from "../../format/index/table.ts";
import type { Pathspec } from "../../format/pattern/pathspec.ts";
import { Mode } from "../../format/object/tree.ts";

/** The staging area in memory. `io.ts` reads and writes it. */
export class Index {
  cacheTree: CacheTree = { children: new Map() };
  resolvedConflicts: ResolvedConflicts = new Map();
  /** Whether the index has changed since it was read. */
  isDirty = false;
  #table: EntryTable;
  #entries: readonly IndexEntry[] | undefined;
  /** The racy entries, kept by stat data so that a copy with another path or flag stays racy. */
  readonly #racy: Set<FileStat>;

  /** `entries` are sorted. `writtenAt` is the time of the file that they come from, in seconds. */
  constructor(entries: readonly IndexEntry[] | EntryTable = [], writtenAt = Infinity) {
    this.#table = entries instanceof EntryTable ? entries : new EntryTable([...entries]);
    this.#racy = new Set(this.#table.modifiedSince(writtenAt).map(({ stat }) => stat));
  }

  /**
   * All entries, sorted by path and then stage. `update` makes a new array and leaves this one
   * alone.
   */
  get entries(): readonly IndexEntry[] {
    return this.#entries ??= this.#table.slice();
  }

  /** The same as `entries`, for work that needs only some: the others are never decoded. */
  get table(): EntryTable {
    return this.#table;
  }

  /** The entries that `pathspec` picks. */
  matching(pathspec: Pathspec): readonly IndexEntry[] {
    if (pathspec.isAll) return this.entries;
    return this.startingWith(pathspec.sharedStart)
      .filter(({ path, mode }) => pathspec.matches(path, mode === Mode.gitlink));
  }

  startingWith(text: string): readonly IndexEntry[] {
    const { start, end } = this.#table.rangeStartingWith(text);
    return this.#table.slice(start, end);
  }

  get(path: string, stage: Stage = 0): IndexEntry | undefined {
    return this.stagesOf(path).find((entry) => entry.stage === stage);
  }

  /** One entry for a merged path, up to three for a conflict, none for an untracked path. */
  stagesOf(path: string): IndexEntry[] {
    const { start, end } = this.#rangeOf(path);
    return this.#table.slice(start, end);
  }

  /** The entries at any depth below `directory`. */
  below(directory: string): readonly IndexEntry[] {
    return directory === "" ? this.entries : this.startingWith(`${directory}/`);
  }

  hasDirectory(directory: string): boolean {
    const first = this.#table.at(firstFrom(this.#table, `${directory}/`));
    return first !== undefined && isInside(first.path, directory);
  }

  conflictedPaths(): string[] {
    return [
      ...new Set(
        this.#table.special().filter((entry) => entry.stage !== 0).map(({ path }) => path),
      ),
    ];
  }

  /**
   * Whether the entry's stat data proves nothing: the file was changed in the same second as the
   * index was written, so a further change in that second could look the same. Compare contents.
   */
  isRacy(entry: IndexEntry): boolean {
    return this.#racy.has(entry.stat);
  }

  racyEntries(): IndexEntry[] {
    if (this.#racy.size === 0) return [];
    const oldest = [...this.#racy].reduce((time, { mtime }) => Math.min(time, mtime), Infinity);
    return this.#table.modifiedSince(oldest).filter((entry) => this.isRacy(entry));
  }

  /**
   * Removes paths and puts entries, in one pass over the index, so collect changes and call it once.
   * Entries that are put replace every stage of their path. A merged entry also replaces a file
   * that is in the place of one of its directories, and a directory that is in its own place.
   * To record fresh stat data, put `{ ...entry, stat }`.
   */
  update(changes: { put?: readonly IndexEntry[]; remove?: Iterable<string> }): void {
    const put = Map.groupBy(changes.put ?? [], ({ path }) => path);
    const paths = new Set([
      ...changes.remove ?? [],
      ...this.#inTheWayOf(changes.put ?? []),
      ...put.keys(),
    ]);
    if (paths.size === 0) return;
    const edits = [...paths].sort(compareText).map((path) => {
      const { start, end } = this.#rangeOf(path);
      const entries = (put.get(path) ?? []).sort((a, b) => a.stage - b.stage);
      this.#noteChange(path, this.#table.slice(start, end), entries);
      return { start, end, entries };
    });
    this.#table = this.#table.with(edits);
    this.#entries = undefined;
    this.isDirty = true;
  }

  /** Updates the cache tree and the resolve-undo records for a change at `path`. */
  #noteChange(path: string, before: readonly IndexEntry[], after: readonly IndexEntry[]): void {
    for (const entry of before) if (entry.stage !== 0) this.#rememberResolved(entry);
    if (after.some((entry) => entry.stage !== 0)) this.resolvedConflicts.delete(path);
    if (before.length + after.length > 0 && !isSameInTree(before[0], after[0])) {
      this.#invalidate(path);
    }
  }

  *#inTheWayOf(put: readonly IndexEntry[]): Generator<string> {
    if (this.#table.length === 0) return;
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
    tree.known = undefined;
    if (tree.children.size === 0) return;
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

  #rangeOf(path: string): { start: number; end: number } {
    const start = firstFrom(this.#table, path);
    let end = start;
    while (this.#table.at(end)?.path === path) end++;
    return { start, end };
  }
}

function isSameInTree(a: IndexEntry | undefined, b: IndexEntry | undefined): boolean {
  return a?.stage === 0 && b?.stage === 0 && a.oid === b.oid && a.mode === b.mode &&
    !a.intentToAdd === !b.intentToAdd;
}
