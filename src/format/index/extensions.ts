/**
 * The two index extensions that gitsnap keeps up to date. It drops the others, which are caches
 * that git rebuilds.
 *
 * `TREE`, the cache tree, remembers each directory's tree, so that a commit hashes only the
 * directories that changed. Depth first, a directory is
 *
 *     <name> NUL <entries below it, or -1 if unknown> SP <subdirectories> LF [<raw object id>]
 *
 * `REUC` remembers the stages of resolved conflicts, so that `checkout -m` can bring them back:
 *
 *     <path> NUL, three times <octal mode> NUL, and a raw object id for each mode that is not 0
 *
 * @module
 */
import { ByteReader } from "../../base/byte_reader.ts";
import { ByteWriter } from "../../base/byte_writer.ts";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import { byteLength, compareText } from "../../base/text.ts";
import type { HashAlgorithm, Oid } from "../hash.ts";
import { type FileMode, modeFromBits } from "../object/tree.ts";

export interface CacheTree {
  /** Absent once anything below the directory has changed. */
  known?: { oid: Oid; entryCount: number };
  children: Map<string, CacheTree>;
}

const [NEWLINE, SPACE, MINUS] = [0x0a, 0x20, 0x2d];

/** For each path, its stages 1 to 3. */
export type ResolvedConflicts = Map<string, ({ mode: FileMode; oid: Oid } | undefined)[]>;

/** Checks all of `data`, but builds a directory's children only when they are asked for. */
export function parseCacheTree(data: Uint8Array, hash: HashAlgorithm): CacheTree {
  const reader = new ByteReader(data, "the index");
  reader.bytesUntil(0);
  return readDirectory(reader, hash);
}

/** The children of a directory as they are stored, until someone asks for them. */
const unparsedChildren = new WeakMap<CacheTree, { count: number; bytes: Uint8Array }>();

/** `reader` is just past the directory's name, and is left past all that is below it. */
function readDirectory(reader: ByteReader, hash: HashAlgorithm): CacheTree {
  const entryCount = readCount(reader, SPACE);
  const count = readCount(reader, NEWLINE);
  const known = entryCount < 0 ? undefined : { oid: reader.hex(hash.byteLength), entryCount };
  let children = new Map<string, CacheTree>();
  if (count === 0) return { known, children };
  const start = reader.offset;
  skipDirectories(reader, hash, count, 1);
  const length = reader.offset - start;
  reader.offset = start;
  const bytes = reader.bytes(length);
  const tree: CacheTree = {
    known,
    get children() {
      if (!unparsedChildren.delete(tree)) return children;
      const below = new ByteReader(bytes, "the index");
      while (below.remaining > 0) children.set(below.textUntil(0), readDirectory(below, hash));
      return children;
    },
    set children(others) {
      unparsedChildren.delete(tree);
      children = others;
    },
  };
  unparsedChildren.set(tree, { count, bytes });
  return tree;
}

function skipDirectories(
  reader: ByteReader,
  hash: HashAlgorithm,
  count: number,
  depth: number,
): void {
  if (count > 0) enforceLimit("the depth of the index's cache tree", depth, LIMITS.treeDepth);
  for (; count > 0; count--) {
    while (reader.byte() !== 0);
    const isKnown = readCount(reader, SPACE) >= 0;
    const below = readCount(reader, NEWLINE);
    if (isKnown) reader.skip(hash.byteLength);
    skipDirectories(reader, hash, below, depth + 1);
  }
}

/** A decimal number and its `terminator`. Only the first of the two counts may be negative. */
function readCount(reader: ByteReader, terminator: number): number {
  let byte = reader.byte();
  const sign = byte === MINUS && terminator === SPACE ? -1 : 1;
  if (sign < 0) byte = reader.byte();
  let count = 0;
  do {
    if (byte < 0x30 || byte > 0x39) reader.fail("its cache tree is malformed");
    count = count * 10 + byte - 0x30;
  } while ((byte = reader.byte()) !== terminator);
  return sign * count;
}

export function encodeCacheTree(root: CacheTree): Uint8Array {
  const writer = new ByteWriter();

  function writeDirectory(name: string, tree: CacheTree): void {
    const stored = unparsedChildren.get(tree);
    const count = stored?.count ?? tree.children.size;
    writer.text(name).byte(0).text(`${tree.known?.entryCount ?? -1} ${count}\n`);
    if (tree.known) writer.hex(tree.known.oid);
    if (stored) return void writer.bytes(stored.bytes);
    // Git keeps subdirectories by length first, and searches them in that order.
    const sorted = [...tree.children].sort(([a], [b]) =>
      byteLength(a) - byteLength(b) || compareText(a, b)
    );
    for (const child of sorted) writeDirectory(...child);
  }

  writeDirectory("", root);
  return writer.finish();
}

export function parseResolvedConflicts(data: Uint8Array, hash: HashAlgorithm): ResolvedConflicts {
  const reader = new ByteReader(data, "the index");
  const conflicts: ResolvedConflicts = new Map();
  while (reader.remaining > 0) {
    const path = reader.textUntil(0);
    const modes = [1, 2, 3].map(() => parseInt(reader.textUntil(0), 8));
    conflicts.set(
      path,
      modes.map((bits) =>
        bits ? { mode: modeFromBits(bits), oid: reader.hex(hash.byteLength) } : undefined
      ),
    );
  }
  return conflicts;
}

export function encodeResolvedConflicts(conflicts: ResolvedConflicts): Uint8Array {
  const writer = new ByteWriter();
  for (const [path, stages] of [...conflicts].sort(([a], [b]) => compareText(a, b))) {
    writer.text(path).byte(0);
    for (let i = 0; i < 3; i++) writer.text(stages[i]?.mode ?? "0").byte(0);
    for (const stage of stages) if (stage) writer.hex(stage.oid);
  }
  return writer.finish();
}
