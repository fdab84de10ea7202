import { GitsnapError } from "../base/error.ts";
import { parentPath } from "../base/repo_path.ts";
import { printable } from "../base/text.ts";
import type { FileStat } from "../format/index/file.ts";
import { toFileStat } from "../store/index/file_stat.ts";
import { isReservedPath } from "../system/file_names.ts";
import { lstat } from "../system/files.ts";
import type { FileInfo } from "../system/syscalls.ts";

/** Only `statFiles` gives `denied`: for a path in a directory that may not be searched. */
export const DISK_KINDS = [
  "file",
  "executable",
  "symlink",
  "directory",
  "other",
  "denied",
] as const;

/** What `lstat` found at a path. */
export interface DiskFile {
  kind: typeof DISK_KINDS[number];
  /** The size in bytes; the one in `stat` is cut to 32 bits. */
  size: number;
  stat: FileStat;
}

export function lstatFile(absolutePath: string): DiskFile | undefined {
  const info = lstat(absolutePath);
  return info && { kind: kindOf(info), size: info.size, stat: toFileStat(info) };
}

function kindOf(info: FileInfo): DiskFile["kind"] {
  if (info.isFile) return (info.mode ?? 0) & 0o100 ? "executable" : "file";
  return info.isSymlink ? "symlink" : info.isDirectory ? "directory" : "other";
}

/** `lstat` for repository paths, following no symlink. It caches directories: use it briefly. */
export class Disk {
  readonly #top: string;
  readonly #isRealDirectory = new Map([["", true]]);
  /** The previous path's directory, known to be no symlink, with its final slash. */
  #lastDirectory = "";
  #absent: Set<string> | undefined;

  constructor(top: string) {
    this.#top = top;
  }

  /** A path that lies beyond a symlink is absent, whatever the link leads to. */
  lstat(path: string): DiskFile | undefined {
    if (this.#absent?.has(path) || isReservedPath(path)) return undefined;
    // Paths come sorted, so most are in the directory of the one before.
    const last = this.#lastDirectory;
    if (path.slice(0, last.length) !== last || path.includes("/", last.length)) {
      const directory = parentPath(path);
      if (!this.#isDirectory(directory)) return undefined;
      this.#lastDirectory = directory && `${directory}/`;
    }
    return lstatFile(`${this.#top}/${path}`);
  }

  /** For planning around a directory that will be deleted first. */
  assumeAbsent(directory: string): void {
    (this.#absent ??= new Set()).add(directory);
    this.#isRealDirectory.clear();
    this.#isRealDirectory.set("", true);
    this.#lastDirectory = "";
  }

  #isDirectory(path: string): boolean {
    let answer = this.#isRealDirectory.get(path);
    if (answer === undefined) {
      this.#isRealDirectory.set(path, answer = this.lstat(path)?.kind === "directory");
    }
    return answer;
  }
}

/** Deno lists a name that is not UTF-8 with U+FFFD in it, and cannot open it by any spelling. */
export function nameNotUtf8(path: string): GitsnapError {
  return new GitsnapError("unsupported", `the name '${printable(path)}' is not valid UTF-8`, {
    hint: "gitsnap cannot open such a file. Rename it, ignore it, or use git for it.",
    data: { path },
  });
}

export function permissionDenied(path: string): GitsnapError {
  return new GitsnapError("io", `unable to read '${path}': permission denied`, {
    hint: "Make it readable, or ignore it.",
    data: { path },
  });
}
