/**
 * A tree is one directory: a run of entries, each
 *
 *     <mode in octal, no leading zero> SP <name> NUL <raw object id>
 *
 * sorted by name, where a directory sorts as if its name ended in `/`.
 *
 * @module
 */
import { ByteReader } from "../../base/byte_reader.ts";
import { ByteWriter } from "../../base/byte_writer.ts";
import { compareText } from "../../base/text.ts";
import type { HashAlgorithm, Oid } from "../hash.ts";
import type { ObjectType } from "./object.ts";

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

function sortKey({ mode, name }: Omit<TreeEntry, "oid">): string {
  return mode === Mode.tree ? `${name}/` : name;
}

/** Reads the entries as stored. Their names are not yet known to be safe to write to disk. */
export function parseTree(data: Uint8Array, hash: HashAlgorithm, what = "a tree"): TreeEntry[] {
  const reader = new ByteReader(data, what);
  const entries: TreeEntry[] = [];
  while (reader.remaining > 0) {
    const mode = modeFromBits(readOctal(reader));
    const name = reader.textUntil(0);
    if (name === "") reader.fail("an entry has no name");
    entries.push({ mode, name, oid: reader.hex(hash.byteLength) });
  }
  return entries;
}

function readOctal(reader: ByteReader): number {
  let value = 0;
  let byte = reader.byte();
  do {
    if (byte < 0x30 || byte > 0x37) reader.fail("an entry's mode is malformed");
    value = value << 3 | byte - 0x30;
  } while ((byte = reader.byte()) !== 0x20);
  return value;
}

/** Writes `entries`, given in any order. */
export function encodeTree(entries: readonly TreeEntry[]): Uint8Array {
  const writer = new ByteWriter(entries.length * 64);
  for (const { mode, name, oid } of entries.toSorted(compareTreeEntries)) {
    writer.text(mode === Mode.tree ? "40000" : mode).byte(0x20).text(name).byte(0).hex(oid);
  }
  return writer.finish();
}
