/** Reads a worktree file as the blob that it becomes. */
import { GitsnapError } from "../../base/error.ts";
import { LARGE_BLOB } from "../../base/limits.ts";
import { type Allocate, allocateFresh } from "../../base/scratch.ts";
import { encodeText } from "../../base/text.ts";
import { isSameStat, toFileStat } from "../../store/index/file_stat.ts";
import type { Context } from "../../system/context.ts";
import { isAbsentError, isPermissionError } from "../../system/errors.ts";
import { readChunks } from "../../system/files.ts";
import { IS_WINDOWS } from "../../system/platform.ts";
import type { Rereadable } from "../../system/spool.ts";
import { openFile, readSymlink } from "../../system/syscalls.ts";
import { type Conversion, type LostLineEnd, toRepository } from "../convert/convert.ts";
import { type DiskFile, lstatFile, permissionDenied } from "../disk.ts";

/** A regular file or symlink with its `lstat` result, about to be read. */
export interface SourceFile {
  path: string;
  disk: DiskFile;
  conversion: Conversion;
}

export interface FileContent {
  data: Uint8Array;
  /** The state of the file while it held `data`. */
  disk: DiskFile;
  loses?: LostLineEnd;
}

const ATTEMPTS = 5;

/**
 * The whole content as of one moment: a file that changes meanwhile is read again. `allocate` may
 * hand out the same memory each time, if the caller is done with one file before the next.
 */
export function readSourceFile(
  top: string,
  { path, disk, conversion }: SourceFile,
  allocate: Allocate = allocateFresh,
): FileContent {
  const absolute = `${top}/${path}`;
  try {
    if (disk.kind === "symlink") return { data: readLink(absolute, path), disk };
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const data = allocate(disk.size);
      if (fillIfUnchanged(data, absolute, disk)) return { ...toRepository(data, conversion), disk };
      const now = lstatFile(absolute);
      if (now?.kind !== disk.kind || now.size > Math.max(LARGE_BLOB, disk.size)) break;
      disk = now;
    }
  } catch (error) {
    throw readFailure(path, error);
  }
  throw changedWhileRead(path);
}

/** A regular file's unconverted bytes, as a stream that fails if the file changes meanwhile. */
export function openSourceFile(
  { context, top }: { context: Context; top: string },
  { path, disk }: Pick<SourceFile, "path" | "disk">,
  onRead?: (bytes: number) => void,
): Rereadable {
  async function* read(): AsyncGenerator<Uint8Array> {
    try {
      for (const chunk of readChunks(`${top}/${path}`, 0, disk.size)) {
        await context.checkpoint();
        onRead?.(chunk.length);
        yield chunk;
      }
    } catch (error) {
      throw readFailure(path, error);
    }
    const after = lstatFile(`${top}/${path}`);
    if (!after || !isSameStat(disk.stat, after.stat)) throw changedWhileRead(path);
  }
  return { size: disk.size, read };
}

function fillIfUnchanged(data: Uint8Array, absolute: string, disk: DiskFile): boolean {
  using file = openFile(absolute);
  for (let filled = 0; filled < data.length;) {
    const count = file.readSync(data.subarray(filled));
    if (count === null) return false;
    filled += count;
  }
  return isSameStat(disk.stat, toFileStat(file.statSync()));
}

function readLink(absolute: string, path: string): Uint8Array {
  const target = readSymlink(absolute);
  const bytes = encodeText(IS_WINDOWS ? target.replaceAll("\\", "/") : target);
  // Deno gives U+FFFD for bytes that are not UTF-8; the link's true size shows when it did.
  if (!target.includes("\ufffd") || bytes.length === lstatFile(absolute)?.size) return bytes;
  throw new GitsnapError("unsupported", `the target of the symlink '${path}' is not valid UTF-8`, {
    hint: "Use git for this file.",
    data: { path },
  });
}

/** Names the file in an error from reading it. */
export function readFailure(path: string, cause: unknown): unknown {
  if (isAbsentError(cause)) return changedWhileRead(path);
  return isPermissionError(cause) ? permissionDenied(path) : cause;
}

export function changedWhileRead(path: string): GitsnapError {
  return new GitsnapError("io", `'${path}' changed while it was being read`, {
    hint: "Wait for the program that is writing it, and try again.",
    data: { path },
  });
}
