/**
 * The first step of a merge walks the three trees together and lists their paths. A directory that
 * at most one side changed is taken whole, unread, unless renames have to be looked for in it.
 *
 * @module
 */
import { ancestorPaths, childPath } from "../../base/repo_path.ts";
import { compareText } from "../../base/text.ts";
import type { Oid } from "../../format/hash.ts";
import { Mode } from "../../format/object/tree.ts";
import type { Objects } from "../../store/objects/objects.ts";
import { isSameVersion, type Version } from "../diff/trees.ts";
import { TreeReader } from "../tree/reader.ts";
import { BASE, opposite, OURS, type Side, SIDES, THEIRS, type Triple } from "./types.ts";

/** One path in the three trees. Later steps move versions between entries to follow renames. */
export interface MergeEntry {
  path: string;
  files: Triple<Version | undefined>;
  /** The path that each of `files` came from. */
  origins: Triple<string>;
  directories: Triple<Oid | undefined>;
  /** The side whose file, or lack of one, stands because two of the three are the same. */
  resolvedTo?: Side;
  /** The side whose directory is taken whole. Its contents have no entries. */
  takenWhole?: Side;
  /** The path is in conflict whatever becomes of its content, as after a rename/delete. */
  hasPathConflict?: boolean;
  /** The path lies in a directory that one side removed and the other added files to. */
  needsDirectoryRenames?: boolean;
}

interface DirectoryState {
  depth: number;
  /** The only side that still has this directory, or one above it. */
  keptBy?: Side;
  needsDirectoryRenames: boolean;
  readsChangesOf?: Side;
}

export class MergePaths {
  readonly entries = new Map<string, MergeEntry>();
  readonly #reader: TreeReader;
  readonly #unread = new Map<MergeEntry, DirectoryState>();

  constructor(objects: Objects) {
    this.#reader = new TreeReader(objects);
  }

  start(trees: Triple<Oid | undefined>): Promise<void> {
    return this.#read("", trees, { depth: 0, needsDirectoryRenames: false });
  }

  /** Reads the directories that only `side` changed, in path order. */
  async readChangesOf(side: Side): Promise<void> {
    const changed = [...this.#unread.keys()].filter((entry) => !isUnchangedBy(side, entry));
    for (const entry of changed) await this.#open(entry, side);
  }

  /** The entry at `path`, which may lie in a directory that was not read, or be a new one. */
  async entryAt(path: string): Promise<MergeEntry> {
    for (const directory of ancestorPaths(path)) {
      const entry = this.entries.get(directory);
      if (entry?.takenWhole) await this.#open(entry);
    }
    if (!this.entries.has(path)) this.entries.set(path, emptyEntry(path));
    return this.entries.get(path)!;
  }

  #open(entry: MergeEntry, readsChangesOf?: Side): Promise<void> {
    const state = this.#unread.get(entry)!;
    this.#unread.delete(entry);
    entry.takenWhole = undefined;
    return this.#read(entry.path, entry.directories, { ...state, readsChangesOf });
  }

  async #read(
    directory: string,
    trees: Triple<Oid | undefined>,
    state: DirectoryState,
  ): Promise<void> {
    const entries = await this.#list(directory, state.depth, trees);
    const { keptBy, readsChangesOf } = state;
    const needsDirectoryRenames = state.needsDirectoryRenames ||
      (keptBy !== undefined && entries.some(({ files }) => isAddedOnlyBy(keptBy, files)));
    for (const entry of entries) {
      const { path, files, directories } = entry;
      this.entries.set(path, entry);
      entry.needsDirectoryRenames = needsDirectoryRenames;
      entry.resolvedTo = trivialResolution(files);
      if (!directories.some(Boolean)) continue;
      const keptOnlyBy = SIDES.find((side) => directories[side] && !directories[opposite(side)]);
      const inside = {
        depth: state.depth + 1,
        keptBy: (directories[BASE] && keptOnlyBy) || keptBy,
        needsDirectoryRenames,
        readsChangesOf,
      };
      const unchanged = SIDES.findLast((side) => isUnchangedBy(side, entry));
      const isSearched = readsChangesOf && !isUnchangedBy(readsChangesOf, entry);
      if (!unchanged || isSearched || needsDirectoryRenames) {
        await this.#read(path, directories, inside);
      } else {
        entry.takenWhole = opposite(unchanged);
        this.#unread.set(entry, inside);
      }
    }
  }

  async #list(
    directory: string,
    depth: number,
    trees: Triple<Oid | undefined>,
  ): Promise<MergeEntry[]> {
    const byName = new Map<string, MergeEntry>();
    const listings = await this.#reader.read(directory, depth, ...trees);
    for (const [position, listing] of listings.entries()) {
      for (const { name, mode, oid } of listing) {
        let entry = byName.get(name);
        if (!entry) byName.set(name, entry = emptyEntry(childPath(directory, name)));
        if (mode === Mode.tree) entry.directories[position] = oid;
        else entry.files[position] = { mode, oid };
      }
    }
    const sortKey = ({ path, files }: MergeEntry) => files.some(Boolean) ? path : `${path}/`;
    return [...byName.values()].sort((a, b) => compareText(sortKey(a), sortKey(b)));
  }
}

function emptyEntry(path: string): MergeEntry {
  return {
    path,
    files: [undefined, undefined, undefined],
    origins: [path, path, path],
    directories: [undefined, undefined, undefined],
  };
}

export function isAddedOnlyBy(side: Side, files: MergeEntry["files"]): boolean {
  return files[side] !== undefined && !files[BASE] && !files[opposite(side)];
}

function isUnchangedBy(side: Side, { files, directories }: MergeEntry): boolean {
  return directories[side] === directories[BASE] && isSameVersion(files[side], files[BASE]);
}

function trivialResolution([base, ours, theirs]: MergeEntry["files"]): Side | undefined {
  if (ours && isSameVersion(ours, theirs)) return OURS;
  if (base && isSameVersion(base, theirs)) return OURS;
  return base && isSameVersion(base, ours) ? THEIRS : undefined;
}
