/** Merges the newest tables of a stack into one, so that a stack stays a few tables high. */
import { join } from "@std/path";
import { hasCode, toGitsnapError } from "../../../base/error.ts";
import { listDirectory, lstat, remove } from "../../../system/files.ts";
import { LockFile } from "../../../system/pending_file.ts";
import {
  newestRecords,
  type NewTable,
  type Stack,
  type Tables,
  TEMPORARY_PREFIX,
} from "./stack.ts";

/** A temporary file of this age, in milliseconds, has no process that is still writing it. */
const ABANDONED_AFTER = 60 * 60 * 1000;

/** Runs after a write, which stands whatever happens here: a failure leaves the work to the next. */
export function compactIfDue(stack: Stack): void {
  if (stack.isLocked) return;
  try {
    if (dueTables(stack).length > 1) compact(stack, "due");
  } catch (error) {
    if (toGitsnapError(error).code === "internal") throw error;
  }
}

/** Leaves one table, and nothing of what killed writers left. Returns how many refs it merged. */
export function compactAll(stack: Stack): number {
  const merged = compact(stack, "all");
  removeUnlisted(stack);
  return merged;
}

/** The tables from the oldest one that is too small for the tables above it. */
function dueTables(stack: Stack): string[] {
  const tables = [...stack.tables()];
  const { geometricFactor } = stack.settings();
  let start = tables.length;
  for (let i = tables.length - 1, above = 0; i >= 0; above += tables[i--][1].size) {
    if (tables[i][1].size < geometricFactor * above) start = i;
  }
  return tables.slice(start).map(([name]) => name);
}

/** The list is unlocked during the merge, so that writers go on; the tables' locks keep them listed. */
function compact(stack: Stack, which: "due" | "all"): number {
  using tableLocks = new DisposableStack();
  const { tables, isBottom } = lockTables(stack, which, tableLocks);
  if (tables.size < 2) return 0;
  const merged = merge(tables, isBottom);
  using file = stack.prepare(merged);
  const names = [...tables.keys()];
  {
    using _lock = stack.lock();
    const listed = [...stack.tables().keys()];
    const start = listed.indexOf(names[0]);
    // Only someone who removed our locks as stale can have changed these tables.
    if (names.some((name, i) => listed[start + i] !== name)) return 0;
    stack.install(file, merged, listed.slice(0, start), listed.slice(start + names.length));
  }
  for (const name of names) remove(join(stack.directory, name));
  return merged.refs.length;
}

/** Of the due tables, those above one that another process is compacting are still taken. */
function lockTables(
  stack: Stack,
  which: "due" | "all",
  locks: DisposableStack,
): { tables: Tables; isBottom: boolean } {
  using _lock = stack.lock(which === "due" ? 0 : undefined);
  const all = stack.tables();
  const locked: string[] = [];
  for (const name of (which === "due" ? dueTables(stack) : [...all.keys()]).reverse()) {
    try {
      locks.use(LockFile.acquire(join(stack.directory, name))).close();
    } catch (error) {
      if (which === "due" && hasCode(error, "locked")) break;
      throw error;
    }
    locked.unshift(name);
  }
  const tables = new Map(locked.map((name) => [name, all.get(name)!]));
  return { tables, isBottom: tables.size === all.size };
}

/** At the bottom of the stack, a tombstone has nothing left to hide. */
function merge(tables: Tables, isBottom: boolean): NewTable {
  const headers = Array.from(tables.values(), ({ header }) => header);
  const isKept = ({ value }: { value?: unknown }) => value !== undefined || !isBottom;
  return {
    minUpdateIndex: headers.reduce((min, it) => Math.min(min, it.minUpdateIndex), Infinity),
    maxUpdateIndex: headers.reduce((max, it) => Math.max(max, it.maxUpdateIndex), 0),
    refs: newestRecords(tables, (table) => table.refs("")).filter(isKept).toArray(),
    logs: newestRecords(tables, (table) => table.logs("")).filter(isKept).toArray(),
  };
}

/** A table that is newer than the stack stays: the list may be the one that is damaged. */
function removeUnlisted(stack: Stack): void {
  using _lock = stack.lock();
  for (const { name } of listDirectory(stack.directory)) {
    const path = join(stack.directory, name);
    const maxUpdateIndex = Number(/^0x\w+-(0x\w+)-\w+\.ref$/.exec(name)?.[1]);
    const isLeftOver = name.startsWith(TEMPORARY_PREFIX)
      ? Number(lstat(path)?.mtime) < Date.now() - ABANDONED_AFTER
      : maxUpdateIndex < stack.nextUpdateIndex() && !stack.tables().has(name);
    if (isLeftOver) remove(path);
  }
}
