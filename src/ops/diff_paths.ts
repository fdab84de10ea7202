/**
 * `diff --no-index` pairs up the files below two paths, and hands those that differ to the `Differ`
 * in shared/diff/ as blobs in memory.
 *
 * @module
 */
import { basename, resolve } from "@std/path";
import { GitsnapError } from "../base/error.ts";
import { enforceLimit, LIMITS } from "../base/limits.ts";
import { compareText, encodeText } from "../base/text.ts";
import { hashObject } from "../format/object/object.ts";
import { type FileMode, Mode } from "../format/object/tree.ts";
import type { Repository } from "../store/repository.ts";
import type { ContextOptions } from "../system/context.ts";
import { listDirectory, lstat, stat } from "../system/files.ts";
import { readFileOrThrow, readSymlink } from "../system/syscalls.ts";
import { Converter, toRepository } from "../worktree/convert/convert.ts";
import { nameNotUtf8 } from "../worktree/disk.ts";
import { Differ, type Pair } from "./shared/diff/differ.ts";
import { attributesIn, type DiffHost, hostWithoutIndex } from "./shared/diff/host.ts";
import type { DiffSettings, FileDiff } from "./shared/diff/types.ts";
import { optionalRepository } from "./shared/optional_repository.ts";

/** Options of {@linkcode diffPaths}. */
export interface DiffPathsOptions extends DiffSettings {
  /** The old side: a file or directory, or a file's content, which is then called `-`. */
  from: string | Uint8Array;
  /** The new side, likewise. */
  to: string | Uint8Array;
}

/** A path as it was typed, and what is there. */
interface Side {
  path: string;
  mode: FileMode;
  /** Set for what can be read only once. */
  data?: Uint8Array;
}

/**
 * Compares two files or directories on disk, tracked or not. A changed file has its two names in
 * `oldPath` and `path`. Outside a repository, pass options such as `{ cwd }`.
 */
export function diffPaths(
  where: Repository | ContextOptions,
  options: DiffPathsOptions,
): AsyncGenerator<FileDiff> {
  return diffPathsIn(hostWithoutIndex(optionalRepository(where)), options);
}

/** As `diffPaths`. Both versions of each file can afterwards be read from the host's objects. */
export async function* diffPathsIn(
  host: DiffHost,
  options: DiffPathsOptions,
): AsyncGenerator<FileDiff> {
  const { context, config, hash, objects } = host;
  const converter = new Converter(config, attributesIn(host));
  const place = (path: string) => resolve(context.cwd, path);
  const pairs: Pair[] = [];

  function sideAt(path: string): Side | undefined {
    const info = lstat(place(path));
    if (!info && path.includes("\ufffd")) throw nameNotUtf8(path);
    if (info?.isFile) return { path, mode: (info.mode ?? 0) & 0o100 ? Mode.executable : Mode.file };
    if (info?.isSymlink) return { path, mode: Mode.symlink };
    return info?.isDirectory ? { path, mode: Mode.tree } : undefined;
  }

  function givenSide(given: string | Uint8Array): Side | undefined {
    if (typeof given !== "string") return { path: "-", mode: Mode.file, data: given };
    if (given === "/dev/null") return undefined;
    // A shell passes `<(command)` as a link to a pipe.
    if (stat(place(given))?.isFifo) {
      return { path: given, mode: Mode.file, data: readFileOrThrow(place(given)) };
    }
    // `resolve` drops the slash with which a symlink stands for its directory.
    const isDirectory = given.endsWith("/") && stat(place(given))?.isDirectory;
    const side = isDirectory ? { path: given, mode: Mode.tree } : sideAt(given);
    if (side) return side;
    throw new GitsnapError("not_found", `could not access '${given}'`, { data: { path: given } });
  }

  async function read({ path, mode, data }: Side) {
    if (mode === Mode.symlink) data = encodeText(readSymlink(place(path)));
    if (!data) {
      enforceLimit(`the size of '${path}'`, lstat(place(path))?.size ?? 0, LIMITS.objectInMemory);
      data = toRepository(readFileOrThrow(place(path)), await converter.forStoring(path)).data;
    }
    return { data, version: { mode, oid: await hashObject(hash, "blob", data) } };
  }

  async function compare(a: Side | undefined, b: Side | undefined): Promise<void> {
    await context.checkpoint();
    const [aFile, bFile] = [a, b].map((side) => side?.mode === Mode.tree ? undefined : side);
    const [before, after] = [aFile && await read(aFile), bFile && await read(bFile)];
    if (before?.version.oid !== after?.version.oid || aFile?.mode !== bFile?.mode) {
      for (const side of [before, after]) if (side) await objects.write("blob", side.data);
      const { path } = (bFile ?? aFile)!;
      const oldPath = aFile?.path === path ? undefined : aFile?.path;
      pairs.push({ path, oldPath, before: before?.version, after: after?.version });
    }
    const directories = [a, b].map((side) => side?.mode === Mode.tree ? side.path : undefined);
    const names = directories.flatMap((path) => path ? listDirectory(place(path)) : []);
    for (const name of [...new Set(names.map(({ name }) => name))].sort(compareText)) {
      const [from, to] = directories.map((path) => path ? sideAt(below(path, name)) : undefined);
      await compare(from, to);
    }
  }

  const given = [givenSide(options.from), givenSide(options.to)];
  // A file is compared with the one of its name in the directory.
  const file = given.find((side) => side && side.mode !== Mode.tree);
  const [from, to] = given.map((side) =>
    file && side?.mode === Mode.tree ? givenSide(below(side.path, basename(file.path))) : side
  );
  await compare(from, to);
  const differ = new Differ(host, options);
  yield* differ.describe(await differ.classify(pairs));
}

function below(directory: string, name: string): string {
  return directory.endsWith("/") ? directory + name : `${directory}/${name}`;
}
