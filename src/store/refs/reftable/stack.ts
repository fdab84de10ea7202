/** A `reftable/` directory: the tables that `tables.list` names, read as one, and its lock. */
import { join } from "@std/path";
import { corrupt } from "../../../base/error.ts";
import type { HashAlgorithm } from "../../../format/hash.ts";
import {
  type Key,
  logKeyPrefix,
  type LogRecord,
  refKey,
  type RefRecord,
} from "../../../format/reftable/records.ts";
import { Table } from "../../../format/reftable/table.ts";
import { encodeTable, type TableContent } from "../../../format/reftable/writer.ts";
import { readFile, readText } from "../../../system/files.ts";
import { LockFile, PendingFile } from "../../../system/pending_file.ts";
import type { ReftableSettings } from "./settings.ts";

/** Tables by their file names, oldest first. */
export type Tables = ReadonlyMap<string, Table>;

export type NewTable = Pick<TableContent, "minUpdateIndex" | "maxUpdateIndex" | "refs" | "logs">;

export const TEMPORARY_PREFIX = "tmp_table_";

export class Stack {
  readonly directory: string;
  readonly listPath: string;
  readonly hash: HashAlgorithm;
  readonly settings: () => ReftableSettings;
  /** The refs that this process's open transactions have locked. They share the stack's one lock. */
  readonly lockedRefs = new Set<string>();
  #tables: Tables = new Map();
  #lock: LockFile | undefined;
  #lockHolders = 0;
  /** Whether `#tables` was read under the lock that is held now, and so cannot be out of date. */
  #isCurrent = false;

  constructor(gitDir: string, hash: HashAlgorithm, settings: () => ReftableSettings) {
    this.directory = join(gitDir, "reftable");
    this.listPath = join(this.directory, "tables.list");
    this.hash = hash;
    this.settings = settings;
  }

  get isLocked(): boolean {
    return this.#lockHolders > 0;
  }

  /** The tables as they are now. Each is read once, since a table never changes. */
  tables(): Tables {
    let previous: string | undefined;
    while (!this.#isCurrent) {
      const list = readText(this.listPath);
      const missing = this.#load(list ?? "");
      if (missing === undefined) break;
      // A compaction removes tables after it has replaced the list, so a new list is worth a try.
      if (list === previous) this.#fail(`it names the table '${missing}', which is missing`);
      previous = list;
    }
    this.#isCurrent = this.isLocked;
    return this.#tables;
  }

  ref(name: string): RefRecord["value"] {
    const key = refKey(name);
    for (const table of [...this.tables().values()].reverse()) {
      const [first] = table.refs(key);
      if (first?.key === key) return first.value;
    }
  }

  /** The refs whose names start with `prefix`, in no order. */
  refs(prefix: string): IteratorObject<RefRecord> {
    const key = refKey(prefix);
    return newestRecords(this.tables(), (table) => table.refs(key)).filter(({ value }) => value);
  }

  /** The log records of one ref, or of all, in no order. */
  logs(name?: string): IteratorObject<LogRecord> {
    const key = name === undefined ? "" : logKeyPrefix(name);
    return newestRecords(this.tables(), (table) => table.logs(key)).filter(({ value }) => value);
  }

  /** The update index that the next table starts at. */
  nextUpdateIndex(): number {
    return [...this.tables().values()].at(-1)!.header.maxUpdateIndex + 1;
  }

  /** Keeps other processes from changing the list. Within this one, the lock may be taken again. */
  lock(timeout = this.settings().lockTimeout): Disposable {
    this.#lock ??= LockFile.acquire(this.listPath, timeout);
    this.#lockHolders++;
    const held = new DisposableStack();
    held.defer(() => {
      if (--this.#lockHolders > 0) return;
      using _lock = this.#lock;
      this.#lock = undefined;
      this.#isCurrent = false;
    });
    return held;
  }

  /** Writes a table to disk under a temporary name. This needs no lock. */
  prepare(table: NewTable): PendingFile {
    const bytes = encodeTable({ ...this.settings(), ...table, hash: this.hash });
    using onFailure = new DisposableStack();
    const file = onFailure.use(PendingFile.create(this.directory, TEMPORARY_PREFIX));
    file.write(bytes).seal();
    onFailure.move();
    return file;
  }

  /** Under the lock: names a prepared table, and lists it between the tables `below` and `above`. */
  install(file: PendingFile, table: NewTable, below: string[], above: string[] = []): void {
    const range = [table.minUpdateIndex, table.maxUpdateIndex]
      .map((index) => `0x${index.toString(16).padStart(12, "0")}`);
    const name = `${range.join("-")}-${crypto.getRandomValues(new Uint8Array(4)).toHex()}.ref`;
    // The list goes through a file of its own, since an outer transaction may still need the lock.
    using list = PendingFile.create(this.directory, TEMPORARY_PREFIX);
    list.write([...below, name, ...above, ""].join("\n")).seal();
    file.commitAs(join(this.directory, name));
    this.#isCurrent = false;
    list.commitAs(this.listPath);
  }

  /** Opens the tables of a list, or returns the name of one that is missing. */
  #load(list: string): string | undefined {
    const tables = new Map<string, Table>();
    for (const name of list.split("\n").filter(Boolean)) {
      if (!/^\w[\w.-]{0,250}$/.test(name)) this.#fail("a line is not the name of a table");
      const table = this.#tables.get(name) ?? this.#open(join(this.directory, name));
      if (!table) return name;
      tables.set(name, table);
    }
    // Every stack holds a HEAD. Taking a lost list for "no refs" would let gc prune everything.
    if (tables.size === 0) this.#fail("it is missing or empty");
    this.#tables = tables;
  }

  #open(path: string): Table | undefined {
    const bytes = readFile(path);
    return bytes && new Table(bytes, this.hash, `the reftable '${path}'`);
  }

  #fail(problem: string): never {
    throw corrupt(`the list of reftables '${this.listPath}'`, problem);
  }
}

/** For each key, the record of the newest table that has one, be it a tombstone. */
export function* newestRecords<R extends { key: Key }>(
  tables: Tables,
  recordsOf: (table: Table) => Iterable<R>,
): Generator<R> {
  const seen = new Set<Key>();
  const newestFirst = [...tables.values()].reverse();
  for (const table of newestFirst) {
    for (const record of recordsOf(table)) {
      if (seen.has(record.key)) continue;
      // The oldest table is the large one, and hides nothing.
      if (table !== newestFirst.at(-1)) seen.add(record.key);
      yield record;
    }
  }
}
