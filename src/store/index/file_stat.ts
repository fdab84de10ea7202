import type { FileStat } from "../../format/index/file.ts";
import { IS_WINDOWS } from "../../system/platform.ts";
import type { FileInfo } from "../../system/syscalls.ts";

/** The stat data of an entry that has not been compared with a file. It matches no file. */
export const NO_STAT: FileStat = Object.freeze({
  ctime: 0,
  ctimeNanos: 0,
  mtime: 0,
  mtimeNanos: 0,
  dev: 0,
  ino: 0,
  uid: 0,
  gid: 0,
  size: 0,
});

export function toFileStat(info: FileInfo): FileStat {
  const modified = info.mtime?.getTime() ?? 0;
  // Git for Windows records the time of creation here.
  const changed = (IS_WINDOWS ? info.birthtime : info.ctime)?.getTime() ?? 0;
  const ctime = Math.floor(changed / 1000);
  const mtime = Math.floor(modified / 1000);
  return {
    ctime: ctime >>> 0,
    ctimeNanos: (changed - ctime * 1000) * 1e6 >>> 0,
    mtime: mtime >>> 0,
    mtimeNanos: (modified - mtime * 1000) * 1e6 >>> 0,
    dev: info.dev >>> 0,
    ino: IS_WINDOWS ? 0 : (info.ino ?? 0) >>> 0,
    uid: (info.uid ?? 0) >>> 0,
    gid: (info.gid ?? 0) >>> 0,
    size: info.size >>> 0,
  };
}

/**
 * Whether a file looks untouched. Git records nanoseconds; Deno gives the modification time in
 * milliseconds and the change time in seconds, so that is what is compared. Like git, this leaves
 * out the device, which is not stable on network file systems.
 */
export function isSameStat(a: FileStat, b: FileStat, trustCtime = true): boolean {
  return a.size === b.size && a.mtime === b.mtime &&
    Math.floor(a.mtimeNanos / 1e6) === Math.floor(b.mtimeNanos / 1e6) &&
    (!trustCtime || a.ctime === b.ctime) && a.ino === b.ino && a.uid === b.uid && a.gid === b.gid;
}
