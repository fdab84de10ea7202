/** `lstat` for many files. Paths travel as one string and answers as numbers, which copy quickly. */
import { NO_STAT } from "../store/file_stat.ts";
import { defineTask, type Task } from "../system/parallel.ts";
import { Disk, DISK_KINDS, type DiskFile } from "./disk.ts";

export interface StatJob {
  top: string;
  /** Joined by NUL. */
  paths: string;
}

const FIELDS = 10;
const ABSENT = -1;

export const statFilesTask: Task<StatJob, Float64Array<ArrayBuffer>> = defineTask({
  name: "stat-files",
  moduleUrl: import.meta.url,
  run(job: StatJob): Float64Array<ArrayBuffer> {
    const disk = new Disk(job.top);
    const paths = job.paths.split("\0");
    const table = new Float64Array(paths.length * FIELDS).fill(ABSENT);
    paths.forEach((path, row) => {
      const file = lookUnlessDenied(disk, path);
      if (file) writeRow(table, row * FIELDS, file);
    });
    return table;
  },
  movable: (table) => [table.buffer],
});

function lookUnlessDenied(disk: Disk, path: string): DiskFile | undefined {
  try {
    return disk.look(path);
  } catch (error) {
    if (!(error instanceof Deno.errors.PermissionDenied)) throw error;
    return { kind: "denied", size: 0, stat: NO_STAT };
  }
}

function writeRow(table: Float64Array, at: number, { kind, size, stat }: DiskFile): void {
  const { ctime, ctimeNanos, mtime, mtimeNanos, dev, ino, uid, gid } = stat;
  const code = DISK_KINDS.indexOf(kind);
  table.set([code, size, ctime, ctimeNanos, mtime, mtimeNanos, dev, ino, uid, gid], at);
}

export function readRows(table: Float64Array): (DiskFile | undefined)[] {
  const files: (DiskFile | undefined)[] = [];
  for (let at = 0; at < table.length; at += FIELDS) {
    files.push(table[at] === ABSENT ? undefined : readRow(table, at));
  }
  return files;
}

function readRow(table: Float64Array, at: number): DiskFile {
  const kind = DISK_KINDS[table[at++]];
  const size = table[at++];
  const next = () => table[at++] >>> 0;
  const ctime = next(), ctimeNanos = next(), mtime = next(), mtimeNanos = next();
  const dev = next(), ino = next(), uid = next(), gid = next();
  const stat = { ctime, ctimeNanos, mtime, mtimeNanos, dev, ino, uid, gid, size: size >>> 0 };
  return { kind, size, stat };
}
