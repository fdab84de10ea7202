/** Turns blobs into files, in directories that are already there. A big checkout runs many at once. */
import { collectBytes } from "../../base/bytes.ts";
import { GitsnapError, toGitsnapError } from "../../base/error.ts";
import { LARGE_BLOB } from "../../base/limits.ts";
import { baseName, childPath, parentPath } from "../../base/repo_path.ts";
import { type Allocate, scratchMemory } from "../../base/scratch.ts";
import { HASHES, type ObjectFormat, type Oid } from "../../format/hash.ts";
import type { FileStat } from "../../format/index/file.ts";
import { clashingPath } from "../../format/safe_path.ts";
import { toFileStat } from "../../store/index/file_stat.ts";
import { ObjectStore } from "../../store/objects/object_store.ts";
import { Context } from "../../system/context.ts";
import { isAlreadyExistsError } from "../../system/errors.ts";
import { remove, rename, writeAll } from "../../system/files.ts";
import { type Gate, throughGate } from "../../system/gate.ts";
import { defineTask, type Task } from "../../system/parallel.ts";
import { lstatOrThrow, makeSymlink, openFile } from "../../system/syscalls.ts";
import { type Conversion, streamToWorktree, toWorktree } from "../convert/convert.ts";
import type { Pipeline } from "../convert/pipeline.ts";

export type FileToWrite = RegularFile | { path: string; linkTarget: string };

export interface RegularFile {
  path: string;
  oid: Oid;
  isExecutable: boolean;
  conversion: Conversion;
}

export interface Batch {
  top: string;
  files: readonly FileToWrite[];
  /**
   * Writes each file under a temporary name, and renames it. Otherwise a crash could leave half a
   * file, which the next attempt would take for the user's work.
   */
  usesTempFiles: boolean;
  /** Closed before temporary files are removed, so that no thread makes another. */
  gate: Gate;
}

interface Job extends Batch {
  store: { directory: string; format: ObjectFormat; cwd: string; alternates?: string };
}

export const TEMP_SUFFIX = ".gitsnap-draft";

/** A worker lives for one checkout, so it opens the packs once and they close when it ends. */
let workerSource: BlobSource | undefined;

export const writeFilesTask: Task<Job, FileStat[]> = defineTask({
  name: "write-files",
  moduleUrl: import.meta.url,
  run: (job: Job) => writeBatch(workerSource ??= openBlobSource(job), job),
});

function openBlobSource({ store: { directory, format, cwd, alternates } }: Job): BlobSource {
  const context = new Context({ cwd, env: { GIT_ALTERNATE_OBJECT_DIRECTORIES: alternates } });
  return blobSourceOf({ context, objects: new ObjectStore(directory, HASHES[format], context) });
}

/** What one thread reads blobs from. */
interface BlobSource {
  objects: ObjectStore;
  context: Context;
  memory: Allocate;
  /** Gives the content of files that need more than their line ends converted. */
  pipeline?: Pipeline;
}

export function blobSourceOf(
  { objects, context }: Pick<BlobSource, "objects" | "context">,
): BlobSource {
  return { objects, context, memory: scratchMemory() };
}

/** Returns each file's stat data. Their paths must be free: no symlink there is followed. */
export async function writeBatch(source: BlobSource, batch: Batch): Promise<FileStat[]> {
  const stats: FileStat[] = [];
  for (const file of batch.files) {
    await source.context.checkpoint();
    const absolutePath = `${batch.top}/${file.path}`;
    try {
      if ("linkTarget" in file) makeSymlink(file.linkTarget, absolutePath, { type: "file" });
      else if (batch.usesTempFiles) {
        await writeThroughTempFile(source, file, absolutePath, batch.gate);
      } else await writeFile(source, file, absolutePath, batch.gate);
    } catch (error) {
      throw writeFailure(file.path, error);
    }
    stats.push(toFileStat(lstatOrThrow(absolutePath)));
  }
  return stats;
}

/** The temporary name is always the same, so the attempt after a crash removes the leftover. */
async function writeThroughTempFile(
  source: BlobSource,
  file: RegularFile,
  absolutePath: string,
  gate: Gate,
): Promise<void> {
  const name = baseName(absolutePath);
  const shortName = name.length > 64 ? name.slice(-48).toWellFormed() + file.oid : name;
  const tempPath = childPath(parentPath(absolutePath), `.${shortName}${TEMP_SUFFIX}`);
  try {
    await writeFile(source, file, tempPath, gate);
  } catch (error) {
    if (!isAlreadyExistsError(error)) throw error;
    remove(tempPath);
    await writeFile(source, file, tempPath, gate);
  }
  rename(tempPath, absolutePath);
}

async function writeFile(
  source: BlobSource,
  file: RegularFile,
  absolutePath: string,
  gate: Gate,
): Promise<void> {
  const { objects, context, memory, pipeline } = source;
  const mode = file.isExecutable ? 0o777 : 0o666;
  using target = throughGate(
    gate,
    () => openFile(absolutePath, { write: true, createNew: true, mode }),
  );
  if (pipeline) {
    for await (const chunk of pipeline.toWorktree(objects, file)) {
      writeAll(target, chunk);
      await context.checkpoint();
    }
    return;
  }
  const small = objects.readQuickly(file.oid, memory);
  if (small?.type === "blob") return writeAll(target, toWorktree(small.data, file.conversion));
  const blob = await objects.stream(file.oid);
  if (blob.type !== "blob") throw notABlob(file);
  if (blob.size <= LARGE_BLOB) {
    return writeAll(target, toWorktree(await collectBytes(blob.chunks), file.conversion));
  }
  const opened = [blob];
  const read = async () => (opened.pop() ?? await objects.stream(file.oid)).chunks;
  for await (const chunk of streamToWorktree(read, file.conversion)) {
    writeAll(target, chunk);
    await context.checkpoint();
  }
}

function writeFailure(path: string, cause: unknown): GitsnapError {
  if (isAlreadyExistsError(cause)) return nameCollision(path);
  const error = toGitsnapError(cause);
  if (error.code !== "io") return error;
  return new GitsnapError("io", `unable to write '${path}': ${error.message}`, {
    hint: "Some files may have changed already. Remove the cause, and run the command again.",
    data: { path },
    cause,
  });
}

function notABlob({ path, oid }: RegularFile): GitsnapError {
  return new GitsnapError("wrong_object_type", `object ${oid} for '${path}' is not a blob`, {
    hint: "Run 'gitsnap fsck' to see what is damaged.",
    data: { oid, path },
  });
}

export function nameCollision(path: string): GitsnapError {
  return clashingPath(path, "this file system takes it for the same name as another path");
}
