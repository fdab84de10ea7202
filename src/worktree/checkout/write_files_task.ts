/** Turns blobs into files, in directories that are already there. A big checkout runs many at once. */
import { collectBytes } from "../../base/bytes.ts";
import { GitsnapError, toGitsnapError } from "../../base/error.ts";
import { LARGE_BLOB } from "../../base/limits.ts";
import { childPath, lastName, parentPath } from "../../base/repo_path.ts";
import { type Allocate, scratchMemory } from "../../base/scratch.ts";
import { HASHES, type ObjectFormat, type Oid } from "../../format/hash.ts";
import type { FileStat } from "../../format/index/file.ts";
import { unsafePath } from "../../format/safe_path.ts";
import { toFileStat } from "../../store/index/file_stat.ts";
import { ObjectStore } from "../../store/objects/object_store.ts";
import { Context } from "../../system/context.ts";
import { isAlreadyExistsError } from "../../system/errors.ts";
import { remove, rename, writeAll } from "../../system/files.ts";
import { type Gate, throughGate } from "../../system/gate.ts";
import { defineTask, type Task } from "../../system/parallel.ts";
import { lstatOrThrow, makeSymlink, openFile } from "../../system/syscalls.ts";
import { type Conversion, streamToWorktree, toWorktree } from "../convert/convert.ts";

export type FileToWrite = RegularFile | { path: string; linkTarget: string };

interface RegularFile {
  path: string;
  oid: Oid;
  isExecutable: boolean;
  conversion: Conversion;
}

export interface Batch {
  top: string;
  files: readonly FileToWrite[];
  /**
   * Gives a file its name only once it is whole. Otherwise a crash could leave half of one, which
   * the next attempt would take for the user's work.
   */
  usesDrafts: boolean;
  /** Closed before drafts are cleared away, so that no thread makes another. */
  gate: Gate;
}

interface Job extends Batch {
  store: { directory: string; format: ObjectFormat; cwd: string; alternates?: string };
}

export const DRAFT_SUFFIX = ".gitsnap-draft";

/** A worker lives for one checkout, so it opens the packs once and they close when it ends. */
let workerSource: Source | undefined;

export const writeFilesTask: Task<Job, FileStat[]> = defineTask({
  name: "write-files",
  moduleUrl: import.meta.url,
  run: (job: Job) => writeBatch(workerSource ??= openSource(job), job),
});

function openSource({ store: { directory, format, cwd, alternates } }: Job): Source {
  const context = new Context({ cwd, env: { GIT_ALTERNATE_OBJECT_DIRECTORIES: alternates } });
  return sourceOf({ context, objects: new ObjectStore(directory, HASHES[format], context) });
}

/** What one thread reads blobs from. */
interface Source {
  objects: ObjectStore;
  context: Context;
  memory: Allocate;
}

export function sourceOf({ objects, context }: Omit<Source, "memory">): Source {
  return { objects, context, memory: scratchMemory() };
}

/** Returns each file's stat data. Their places must be free: no symlink there is followed. */
export async function writeBatch(source: Source, batch: Batch): Promise<FileStat[]> {
  const stats: FileStat[] = [];
  for (const file of batch.files) {
    await source.context.checkpoint();
    const place = `${batch.top}/${file.path}`;
    try {
      if ("linkTarget" in file) makeSymlink(file.linkTarget, place, { type: "file" });
      else if (batch.usesDrafts) await writeThroughDraft(source, file, place, batch.gate);
      else await writeFile(source, file, place, batch.gate);
    } catch (error) {
      throw writeFailure(file.path, error);
    }
    stats.push(toFileStat(lstatOrThrow(place)));
  }
  return stats;
}

/** The draft's name is always the same, so the attempt after a crash clears it away. */
async function writeThroughDraft(
  source: Source,
  file: RegularFile,
  place: string,
  gate: Gate,
): Promise<void> {
  const name = lastName(place);
  const shortName = name.length > 64 ? name.slice(-48).toWellFormed() + file.oid : name;
  const draft = childPath(parentPath(place), `.${shortName}${DRAFT_SUFFIX}`);
  try {
    await writeFile(source, file, draft, gate);
  } catch (error) {
    if (!isAlreadyExistsError(error)) throw error;
    remove(draft);
    await writeFile(source, file, draft, gate);
  }
  rename(draft, place);
}

async function writeFile(
  source: Source,
  file: RegularFile,
  place: string,
  gate: Gate,
): Promise<void> {
  const { objects, context, memory } = source;
  const mode = file.isExecutable ? 0o777 : 0o666;
  using target = throughGate(
    gate,
    () => openFile(place, { write: true, createNew: true, mode }),
  );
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
  return unsafePath(path, "this file system takes it for the same name as another path");
}
