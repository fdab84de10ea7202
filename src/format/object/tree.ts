/**
 * A tree is one directory: a run of entries, each
 *
 *     <mode in octal, no leading zero> SP <name> NUL <raw object id>
 *
 * sorted by name, where a directory sorts as if its name ended in `/`.
 *
 * @module
 */
import { ByteWriter } from "../../base/byte_writer.ts";
import { compareText } from "../../base/text.ts";
import type { HashAlgorithm, Oid } from "../hash.ts";
import type { ObjectType } from "./object.ts";
import { TreeCursor } from "./tree_cursor.ts";

/** What a path is, as git prints it: a file, an executable, a symlink, a submodule, a directory. */
export type FileMode = "100644" | "100755" | "120000" | "160000" | "040000";

export const Mode = {
  file: "100644",
  executable: "100755",
  symlink: "120000",
  gitlink: "160000",
  tree: "040000",
} as const;

export interface TreeEntry {
  mode: FileMode;
  name: string;
  oid: Oid;
}

export function isRegularFile(mode: FileMode): boolean {
  return mode === Mode.file || mode === Mode.executable;
}

export function typeOfMode(mode: FileMode): ObjectType {
  return mode === Mode.tree ? "tree" : mode === Mode.gitlink ? "commit" : "blob";
}

/** Reduces Unix mode bits to a mode that Git keeps. Old trees hold others, such as 100664. */
export function modeFromBits(bits: number): FileMode {
  switch (bits & 0o170000) {
    case 0o100000:
      return bits & 0o100 ? Mode.executable : Mode.file;
    case 0o120000:
      return Mode.symlink;
    case 0o040000:
      return Mode.tree;
    default:
      return Mode.gitlink;
  }
}

export function compareTreeEntries(a: Omit<TreeEntry, "oid">, b: Omit<TreeEntry, "oid">): number {
  return compareText(sortKey(a), sortKey(b));
}

/** The name as a tree sorts it, which tells a directory from a file of the same name. */
export function sortKey({ mode, name }: Omit<TreeEntry, "oid">): string {
  return mode === Mode.tree ? `${name}/` : name;
}

/** Reads the entries as stored. Their names are not yet known to be safe to write to disk. */
export function parseTree(data: Uint8Array, hash: HashAlgorithm, what = "a tree"): TreeEntry[] {
  const cursor = new TreeCursor(data, hash, what);
  const entries: TreeEntry[] = [];
  while (cursor.next()) entries.push(entryAt(cursor));
  return entries;
}

export function entryAt({ modeBits, name, oid }: TreeCursor): TreeEntry {
  return { mode: modeFromBits(modeBits), name, oid };
}

/** An entry in an older and a newer version of a directory. At least one of them has it. */
export type EntryPair = [before: TreeEntry | undefined, after: TreeEntry | undefined];

/**
 * Reads two trees to their ends, and pairs by name the entries that differ. A file and a directory
 * of one name sort apart, so they never pair.
 */
export function differingEntries(older: TreeCursor, newer: TreeCursor): EntryPair[] {
  const pairs: EntryPair[] = [];
  let hasOlder = older.next();
  let hasNewer = newer.next();
  while (hasOlder || hasNewer) {
    let order = 0;
    if (!hasOlder || !hasNewer || !older.isAtSameEntry(newer)) {
      order = !hasOlder ? 1 : !hasNewer ? -1 : older.compare(newer);
      const before = order <= 0 ? entryAt(older) : undefined;
      const after = order >= 0 ? entryAt(newer) : undefined;
      // One mode can be stored in several ways.
      if (before?.oid !== after?.oid || before?.mode !== after?.mode) pairs.push([before, after]);
    }
    if (order <= 0) hasOlder = older.next();
    if (order >= 0) hasNewer = newer.next();
  }
  return pairs;
}

/** Writes `entries`, given in any order. */
export function encodeTree(entries: readonly TreeEntry[]): Uint8Array {
  const writer = new ByteWriter(entries.length * 64);
  for (const { mode, name, oid } of entries.toSorted(compareTreeEntries)) {
    writer.text(mode === Mode.tree ? "40000" : mode).byte(0x20).text(name).byte(0).hex(oid);
  }
  return writer.finish();
}
