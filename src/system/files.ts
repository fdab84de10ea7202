/**
 * Small file operations. They are synchronous, which in Deno is several times faster per call.
 * "Absent" covers every way in which a path can fail to exist, such as a file in place of a parent.
 *
 * @module
 */
import { dirname, join } from "@std/path";
import { ByteWriter } from "../base/byte_writer.ts";
import { enforceLimit, LIMITS } from "../base/limits.ts";
import { type Allocate, allocateFresh } from "../base/scratch.ts";
import { decodeText } from "../base/text.ts";
import { decodeTextFile, type EncodingListener } from "../format/text_file.ts";
import { isAbsentError, isBusyError, unlessAbsent } from "./errors.ts";
import { IS_WINDOWS } from "./platform.ts";
import { share, sharingAt } from "./sharing.ts";

const CHUNK_SIZE = 256 * 1024;

export function lstat(path: string): Deno.FileInfo | undefined {
  return unlessAbsent(() => Deno.lstatSync(path));
}

export function stat(path: string): Deno.FileInfo | undefined {
  return unlessAbsent(() => Deno.statSync(path));
}

export function listDirectory(path: string): Deno.DirEntry[] {
  return unlessAbsent(() => [...Deno.readDirSync(path)]) ?? [];
}

/** Whether nothing is at `path`, or only an empty directory. */
export function isVacant(path: string): boolean {
  return !lstat(path) || (stat(path)?.isDirectory === true && listDirectory(path).length === 0);
}

/** The file's bytes, or `undefined` when it is absent or a directory. */
export function readFile(path: string): Uint8Array | undefined {
  try {
    return Deno.readFileSync(path);
  } catch (error) {
    if (isAbsentError(error) || stat(path)?.isDirectory) return undefined;
    throw error;
  }
}

/** Reads a text file that git wrote, byte for byte. */
export function readText(path: string): string | undefined {
  const bytes = readFile(path);
  return bytes && decodeText(bytes);
}

/** Reads a text file that a person wrote: see {@linkcode decodeTextFile}. */
export function readUserText(
  path: string,
  listener?: EncodingListener,
  decode = decodeTextFile,
): string | undefined {
  const info = stat(path);
  if (!info) return undefined;
  enforceLimit(`the size of '${path}'`, info.size, LIMITS.textFile);
  const bytes = info.isFile || info.isDirectory ? readFile(path) : readStream(path);
  return bytes && decode(bytes, path, listener);
}

/** Reads a pipe or device, which has no size and may never end, up to the limit on text files. */
function readStream(path: string): Uint8Array {
  using file = Deno.openSync(path);
  const text = new ByteWriter();
  const chunk = new Uint8Array(CHUNK_SIZE);
  for (let count; (count = file.readSync(chunk)) !== null;) {
    text.bytes(chunk.subarray(0, count));
    enforceLimit(`the size of '${path}'`, text.length, LIMITS.textFile);
  }
  return text.finish();
}

/** Up to `length` bytes from `offset`; fewer only at the end of the file. */
export function readAt(
  file: Deno.FsFile,
  offset: number,
  length: number,
  allocate: Allocate = allocateFresh,
): Uint8Array {
  const bytes = allocate(length);
  file.seekSync(offset, Deno.SeekMode.Start);
  let filled = 0;
  while (filled < length) {
    const count = file.readSync(bytes.subarray(filled));
    if (count === null) return bytes.subarray(0, filled);
    filled += count;
  }
  return bytes;
}

/** The bytes of a file from `start` up to `end`, a piece at a time. */
export function* readChunks(path: string, start = 0, end = Infinity): Generator<Uint8Array> {
  using file = Deno.openSync(path);
  end = Math.min(end, file.statSync().size);
  for (let offset = start; offset < end; offset += CHUNK_SIZE) {
    yield readAt(file, offset, Math.min(CHUNK_SIZE, end - offset));
  }
}

export function writeAll(
  target: { writeSync(bytes: Uint8Array): number },
  bytes: Uint8Array,
): void {
  for (let done = 0; done < bytes.length;) done += target.writeSync(bytes.subarray(done));
}

export function makeDirectory(path: string): void {
  if (!sharingAt(path)) return Deno.mkdirSync(path, { recursive: true });
  if (stat(path)?.isDirectory) return;
  makeDirectory(dirname(path));
  try {
    Deno.mkdirSync(path);
  } catch (error) {
    if (stat(path)?.isDirectory) return;
    throw error;
  }
  share(path);
}

/** Runs `create` for the file `path`, and again after making its directory if that is missing. */
export function makingDirectory<T>(path: string, create: () => T): T {
  // Another process may prune the empty directory between our two steps, so try a few times.
  for (let attempt = 1;; attempt++) {
    try {
      if (attempt > 1) makeDirectory(dirname(path));
      return create();
    } catch (error) {
      if (!(error instanceof Deno.errors.NotFound) || attempt === 4) throw error;
    }
  }
}

/** Removes a file, symlink or empty directory, if it is there. */
export function remove(path: string): void {
  unlessAbsent(() => retryWhileBusy(() => Deno.removeSync(path)));
}

/** Removes whatever is at `path`, with all that is in it. */
export function removeAll(path: string): void {
  unlessAbsent(() => retryWhileBusy(() => Deno.removeSync(path, { recursive: true })));
}

/** Removes `directory` and then its parents while they are empty, stopping below `top`. */
export function removeEmptyDirectories(directory: string, top: string): void {
  for (; directory.length > top.length; directory = dirname(directory)) {
    try {
      if (!Deno.lstatSync(directory).isDirectory) return;
      Deno.removeSync(directory);
    } catch (error) {
      if (!isAbsentError(error)) return;
    }
  }
}

/** Removes a directory that holds only directories, and fails if it holds more. A file stays. */
export function removeEmptyTree(path: string): void {
  if (!lstat(path)?.isDirectory) return;
  for (const { name } of listDirectory(path)) removeEmptyTree(join(path, name));
  retryWhileBusy(() => Deno.removeSync(path));
}

/** Renames over `to`. */
export function rename(from: string, to: string): void {
  retryWhileBusy(() => Deno.renameSync(from, to));
}

/** Windows refuses to move or remove what a reader or virus scanner has open, so wait up to 2 s. */
function retryWhileBusy(change: () => void): void {
  for (let delay = 1;; delay *= 2) {
    try {
      return change();
    } catch (error) {
      if (!IS_WINDOWS || !isBusyError(error) || delay > 1024) throw error;
      sleepSync(delay);
    }
  }
}

export function sleepSync(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}
