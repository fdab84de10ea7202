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
import { ByteReader } from "../base/byte_reader.ts";
import { ByteWriter } from "../base/byte_writer.ts";
import { enforceLimit, LIMITS } from "../base/limits.ts";
import { byteLength, compareText } from "../base/text.ts";
import type { HashAlgorithm, Oid } from "./hash.ts";
import { type FileMode, modeFromBits } from "./tree.ts";

export interface CacheTree {
  /** Absent once anything below the directory has changed. */
  known?: { oid: Oid; entryCount: number };
  children: Map<string, CacheTree>;
}

/** For each path, its stages 1 to 3. */
export type ResolvedConflicts = Map<string, ({ mode: FileMode; oid: Oid } | undefined)[]>;

export function parseCacheTree(data: Uint8Array, hash: HashAlgorithm): CacheTree {
  const reader: ByteReader = new ByteReader(data, "the index");

  function readDirectory(depth: number): [name: string, tree: CacheTree] {
    enforceLimit("the depth of the index's cache tree", depth, LIMITS.treeDepth);
    const name = reader.textUntil(0);
    const counts = /^(-?\d+) (\d+)$/.exec(reader.textUntil(0x0a));
    if (!counts) reader.fail("its cache tree is malformed");
    const entryCount = Number(counts[1]);
    const known = entryCount < 0 ? undefined : { oid: reader.hex(hash.byteLength), entryCount };
    const children = new Map<string, CacheTree>();
    for (let left = Number(counts[2]); left > 0; left--) children.set(...readDirectory(depth + 1));
    return [name, { known, children }];
  }

  return readDirectory(0)[1];
}

export function encodeCacheTree(root: CacheTree): Uint8Array {
  const writer = new ByteWriter();

  function writeDirectory(name: string, { known, children }: CacheTree): void {
    writer.text(name).byte(0).text(`${known?.entryCount ?? -1} ${children.size}\n`);
    if (known) writer.hex(known.oid);
    // Git keeps subdirectories by length first, and searches them in that order.
    const sorted = [...children].sort(([a], [b]) =>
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
