/**
 * Resolves the deltas of a received pack that is on disk. The deltas below one whole object need
 * nothing from those below another, so worker threads share the whole objects out.
 *
 * @module
 */
import { ByteReader } from "../../base/byte_reader.ts";
import { corrupt } from "../../base/error.ts";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import { type Allocate, scratchMemory } from "../../base/scratch.ts";
import { HASHES, type ObjectFormat, type Oid } from "../../format/hash.ts";
import { LinkCollector, type Links } from "../../format/object/links.ts";
import { readEntryHeader } from "../../format/pack/pack.ts";
import { inflate, preloadZlib } from "../../format/zlib.ts";
import { FileWindow } from "../../system/file_window.ts";
import { defineTask } from "../../system/parallel.ts";
import { openFile } from "../../system/syscalls.ts";
import type { DeltaTables, IdentifiedEntry } from "./delta_tree.ts";
import { resolveDeltas } from "./resolve_deltas.ts";
import { RECEIVED_PACK } from "./scan.ts";

export interface ResolveJob {
  path: string;
  format: ObjectFormat;
  tables: DeltaTables;
  shallow: ReadonlySet<Oid>;
  roots: IdentifiedEntry[];
}

export interface Resolved {
  /** The resolved deltas, each after its base. */
  deltas: IdentifiedEntry[];
  links: Links;
}

/** Up to this depth and size, objects are built in memory that is used again. */
const REUSED = { depth: 64, bytes: 256 * 1024 };

export const resolveDeltasTask = defineTask<ResolveJob, Resolved>({
  name: "index-pack",
  moduleUrl: import.meta.url,
  prepare(): void {
    preloadZlib();
    HASHES.sha1.createHasher();
  },
  run({ path, format, tables, shallow, roots }: ResolveJob): Resolved {
    using file = openFile(path);
    const hash = HASHES[format];
    const collector = new LinkCollector(hash, shallow);
    const deltas: IdentifiedEntry[] = [];
    const window = new FileWindow(() => file);
    const memories = Array.from({ length: REUSED.depth }, () => scratchMemory(REUSED.bytes));

    function inflateEntry(position: number, allocate?: Allocate): Uint8Array {
      const [from = 0, to] = [tables.inflatedEnds[position - 1], tables.inflatedEnds[position]];
      if (to > from) return tables.inflated.subarray(from, to);
      const [start, end] = [tables.offsets[position], tables.ends[position]];
      enforceLimit("the size of a delta's base", end - start, LIMITS.objectInMemory);
      const reader = new ByteReader(window.read(start, end - start), RECEIVED_PACK);
      const { size } = readEntryHeader(reader, hash);
      enforceLimit("the size of a delta's base", size, LIMITS.objectInMemory);
      const inflated = inflate(reader.bytes(reader.remaining), size, RECEIVED_PACK, allocate);
      if (!inflated) throw corrupt(RECEIVED_PACK, "an entry ends too early");
      return inflated.data;
    }

    resolveDeltas({ hash, tables, inflateEntry, memories }, roots, (entry, data) => {
      deltas.push(entry);
      collector.add(entry.oid, { type: entry.type, data });
    });
    return { deltas, links: collector.links };
  },
});
