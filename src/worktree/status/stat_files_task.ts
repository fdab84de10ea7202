/** `lstat` for many files. Paths travel as one string and answers as numbers, which copy quickly. */
import { viewOf } from "../../base/bytes.ts";
import { readMode, readStat, STAT_BYTES } from "../../format/index/entries.ts";
import { NO_STAT } from "../../store/index/file_stat.ts";
import { isPermissionError } from "../../system/errors.ts";
import { defineTask, type Task } from "../../system/parallel.ts";
import { Disk, DISK_KINDS, type DiskFile } from "../disk.ts";
import { hasRecordedStat, modeToStage, type StatRules } from "./stat_rules.ts";

export interface StatJob {
  top: string;
  /** Repository paths, each ended by NUL. */
  paths: string;
  /** The index's stat data for each path. A file that matches it is left out of the result. */
  recorded?: { stats: Uint8Array; rules: StatRules };
}

const FIELDS = 11;
const ABSENT = -1;

export const statFilesTask: Task<StatJob, Float64Array<ArrayBuffer>> = defineTask({
  name: "stat-files",
  moduleUrl: import.meta.url,
  run({ top, paths, recorded }: StatJob): Float64Array<ArrayBuffer> {
    const disk = new Disk(top);
    const stats = recorded && viewOf(recorded.stats);
    const rows: number[] = [];
    // One path at a time: an array of them all would outlive the young generation's collections.
    for (let i = 0, start = 0; start < paths.length; i++) {
      const end = paths.indexOf("\0", start);
      const file = lstatUnlessDenied(disk, paths.slice(start, end));
      start = end + 1;
      const isUpToDate = file && stats &&
        matchesIndexStat(recorded.rules, file, stats, i * STAT_BYTES);
      if (!isUpToDate) writeRow(rows, i, file);
    }
    return new Float64Array(rows);
  },
  movable: (table) => [table.buffer],
});

function lstatUnlessDenied(disk: Disk, path: string): DiskFile | undefined {
  try {
    return disk.lstat(path);
  } catch (error) {
    if (!isPermissionError(error)) throw error;
    return { kind: "denied", size: 0, stat: NO_STAT };
  }
}

/** A size of zero never matches here, since git smudges a racily clean entry with that size. */
function matchesIndexStat(rules: StatRules, file: DiskFile, stats: DataView, at: number): boolean {
  const mode = readMode(stats, at);
  return file.stat.size !== 0 && hasRecordedStat(rules, file, readStat(stats, at)) &&
    modeToStage(rules, file, mode) === mode;
}

function writeRow(rows: number[], position: number, file: DiskFile | undefined): void {
  const { ctime, ctimeNanos, mtime, mtimeNanos, dev, ino, uid, gid } = file?.stat ?? NO_STAT;
  rows.push(position, file ? DISK_KINDS.indexOf(file.kind) : ABSENT, file?.size ?? 0);
  rows.push(ctime, ctimeNanos, mtime, mtimeNanos, dev, ino, uid, gid);
}

/** Tells `visit` each answer, with the position of its path in the job. */
export function readRows(
  table: Float64Array,
  visit: (position: number, file: DiskFile | undefined) => void,
): void {
  for (let at = 0; at < table.length; at += FIELDS) {
    visit(table[at] >>> 0, table[at + 1] === ABSENT ? undefined : readFile(table, at + 1));
  }
}

function readFile(table: Float64Array, at: number): DiskFile {
  const kind = DISK_KINDS[table[at++]];
  const size = table[at++];
  const next = () => table[at++] >>> 0;
  const ctime = next(), ctimeNanos = next(), mtime = next(), mtimeNanos = next();
  const dev = next(), ino = next(), uid = next(), gid = next();
  const stat = { ctime, ctimeNanos, mtime, mtimeNanos, dev, ino, uid, gid, size: size >>> 0 };
  return { kind, size, stat };
}
