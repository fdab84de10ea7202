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

/** One path in the three trees. Later steps move versions between slots to follow renames. */
export interface Slot {
  path: string;
  files: Triple<Version | undefined>;
  /** The path that each of `files` came from. */
  origins: Triple<string>;
  directories: Triple<Oid | undefined>;
  /** The side whose file, or lack of one, stands because two of the three are the same. */
  winner?: Side;
  /** The side whose directory is taken whole. Its contents have no slots. */
  takenWhole?: Side;
  /** The path itself is in dispute, whatever becomes of the content. */
  isDisputed?: boolean;
  /** It lies in a directory that one side removed and the other added files to. */
  tellsDirectoryRename?: boolean;
}

interface Place {
  depth: number;
  /** The only side that still has this directory, or one above it. */
  keptBy?: Side;
  tellsDirectoryRename: boolean;
  readsChangesOf?: Side;
}

export class MergePaths {
  readonly slots = new Map<string, Slot>();
  readonly #reader: TreeReader;
  readonly #unread = new Map<Slot, Place>();

  constructor(objects: Objects) {
    this.#reader = new TreeReader(objects);
  }

  start(trees: Triple<Oid | undefined>): Promise<void> {
    return this.#read("", trees, { depth: 0, tellsDirectoryRename: false });
  }

  /** Reads the directories that only `side` changed, in path order. */
  async readChangesOf(side: Side): Promise<void> {
    const changed = [...this.#unread.keys()].filter((slot) => !isUnchangedBy(side, slot));
    for (const slot of changed) await this.#open(slot, side);
  }

  /** The slot at `path`, which may lie in a directory that was not read, or be a new one. */
  async reach(path: string): Promise<Slot> {
    for (const directory of ancestorPaths(path)) {
      const slot = this.slots.get(directory);
      if (slot?.takenWhole) await this.#open(slot);
    }
    if (!this.slots.has(path)) this.slots.set(path, emptySlot(path));
    return this.slots.get(path)!;
  }

  #open(slot: Slot, readsChangesOf?: Side): Promise<void> {
    const place = this.#unread.get(slot)!;
    this.#unread.delete(slot);
    slot.takenWhole = undefined;
    return this.#read(slot.path, slot.directories, { ...place, readsChangesOf });
  }

  async #read(directory: string, trees: Triple<Oid | undefined>, place: Place): Promise<void> {
    const slots = await this.#list(directory, place.depth, trees);
    const { keptBy, readsChangesOf } = place;
    const tellsDirectoryRename = place.tellsDirectoryRename ||
      (keptBy !== undefined && slots.some(({ files }) => isAddedOnlyBy(keptBy, files)));
    for (const slot of slots) {
      const { path, files, directories } = slot;
      this.slots.set(path, slot);
      slot.tellsDirectoryRename = tellsDirectoryRename;
      slot.winner = winnerOf(files);
      if (!directories.some(Boolean)) continue;
      const keeper = SIDES.find((side) => directories[side] && !directories[opposite(side)]);
      const inside = {
        depth: place.depth + 1,
        keptBy: (directories[BASE] && keeper) || keptBy,
        tellsDirectoryRename,
        readsChangesOf,
      };
      const unchanged = SIDES.findLast((side) => isUnchangedBy(side, slot));
      const isSearched = readsChangesOf && !isUnchangedBy(readsChangesOf, slot);
      if (!unchanged || isSearched || tellsDirectoryRename) {
        await this.#read(path, directories, inside);
      } else {
        slot.takenWhole = opposite(unchanged);
        this.#unread.set(slot, inside);
      }
    }
  }

  async #list(directory: string, depth: number, trees: Triple<Oid | undefined>): Promise<Slot[]> {
    const byName = new Map<string, Slot>();
    const listings = await this.#reader.read(directory, depth, ...trees);
    for (const [position, listing] of listings.entries()) {
      for (const { name, mode, oid } of listing) {
        let slot = byName.get(name);
        if (!slot) byName.set(name, slot = emptySlot(childPath(directory, name)));
        if (mode === Mode.tree) slot.directories[position] = oid;
        else slot.files[position] = { mode, oid };
      }
    }
    const sortKey = ({ path, files }: Slot) => files.some(Boolean) ? path : `${path}/`;
    return [...byName.values()].sort((a, b) => compareText(sortKey(a), sortKey(b)));
  }
}

function emptySlot(path: string): Slot {
  return {
    path,
    files: [undefined, undefined, undefined],
    origins: [path, path, path],
    directories: [undefined, undefined, undefined],
  };
}

export function isAddedOnlyBy(side: Side, files: Slot["files"]): boolean {
  return files[side] !== undefined && !files[BASE] && !files[opposite(side)];
}

function isUnchangedBy(side: Side, { files, directories }: Slot): boolean {
  return directories[side] === directories[BASE] && isSameVersion(files[side], files[BASE]);
}

function winnerOf([base, ours, theirs]: Slot["files"]): Side | undefined {
  if (ours && isSameVersion(ours, theirs)) return OURS;
  if (base && isSameVersion(base, theirs)) return OURS;
  return base && isSameVersion(base, ours) ? THEIRS : undefined;
}
