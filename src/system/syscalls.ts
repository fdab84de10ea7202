/**
 * File system calls as they are: each throws what the system reports, for `errors.ts` to tell
 * apart. `files.ts` has the variants that expect a path to be absent.
 *
 * Each function looks its call up on `Deno` when it runs, so that tests can intercept every write.
 *
 * @module
 */

export type OpenFile = Deno.FsFile;
export type FileInfo = Deno.FileInfo;
export type DirEntry = Deno.DirEntry;

/** Opens for reading, unless `options` say otherwise. Hold the file with `using`. */
export function openFile(path: string, options?: Deno.OpenOptions): OpenFile {
  return Deno.openSync(path, options);
}

/** Moves to `offset` from the start of the file. */
export function seek(file: OpenFile, offset: number): void {
  file.seekSync(offset, Deno.SeekMode.Start);
}

export function statOrThrow(path: string): FileInfo {
  return Deno.statSync(path);
}

export function lstatOrThrow(path: string): FileInfo {
  return Deno.lstatSync(path);
}

export function realPathOrThrow(path: string): string {
  return Deno.realPathSync(path);
}

export function readFileOrThrow(path: string): Uint8Array {
  return Deno.readFileSync(path);
}

export function listDirectoryOrThrow(path: string): DirEntry[] {
  return [...Deno.readDirSync(path)];
}

/** Removes a file, symlink or empty directory. */
export function removeOrThrow(path: string): void {
  Deno.removeSync(path);
}

/** Writes in place, with no lock and no fsync. A repository's data goes through `PendingFile`. */
export function writeFile(path: string, bytes: Uint8Array): void {
  Deno.writeFileSync(path, bytes);
}

export function copyFile(from: string, to: string): void {
  Deno.copyFileSync(from, to);
}

export function readSymlink(path: string): string {
  return Deno.readLinkSync(path);
}

/** Only Windows has a `type` of link, which without `options` is that of the target. */
export function makeSymlink(target: string, path: string, options?: Deno.SymlinkOptions): void {
  Deno.symlinkSync(target, path, options);
}

/** Makes one directory, and fails if it exists or its parent does not. */
export function mkdir(path: string): void {
  Deno.mkdirSync(path);
}

/** Makes a directory that only this user can enter, among the system's temporary files. */
export function makeTempDirectory(prefix: string): string {
  return Deno.makeTempDirSync({ prefix });
}

/** Sets the times of access and modification. */
export function touch(path: string, time: Date | number): void {
  Deno.utimeSync(path, time, time);
}
