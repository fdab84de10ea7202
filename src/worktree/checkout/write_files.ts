/** Writes index entries to disk in two phases: `prepareWrites` checks, and `writeFiles` writes. */
import { join } from "@std/path";
import { GitsnapError, unsupported } from "../../base/error.ts";
import { enforceLimit } from "../../base/limits.ts";
import { ancestorPaths, parentPath } from "../../base/repo_path.ts";
import { byteLength, decodeText, printable } from "../../base/text.ts";
import type { FileStat, IndexEntry } from "../../format/index/file.ts";
import { Mode } from "../../format/object/tree.ts";
import { checkSafePath } from "../../format/safe_path.ts";
import type { Index } from "../../store/index/index.ts";
import { missingObject, type Objects } from "../../store/objects/objects.ts";
import type { Repository } from "../../store/repository.ts";
import { onInterrupt } from "../../system/cleanup.ts";
import { refuseReservedPath } from "../../system/file_names.ts";
import { listDirectory, lstat, remove } from "../../system/files.ts";
import { closeGate, openGate } from "../../system/gate.ts";
import { runInParallel } from "../../system/parallel.ts";
import { isGranted } from "../../system/permissions.ts";
import { IS_LINUX, IS_WINDOWS } from "../../system/platform.ts";
import { mkdir } from "../../system/syscalls.ts";
import { Converter, needsPipeline, NO_CONVERSION } from "../convert/convert.ts";
import type { Pipeline } from "../convert/pipeline.ts";
import { nameNotUtf8 } from "../disk.ts";
import { Attributes } from "../rules/attributes.ts";
import { readStagedRules } from "../rules/rule_files.ts";
import {
  type Batch,
  blobSourceOf,
  type FileToWrite,
  nameCollision,
  type RegularFile,
  TEMP_SUFFIX,
  writeBatch,
  writeFilesTask,
} from "./write_files_task.ts";

export interface Writes {
  /** The directories to make, outermost first. A submodule is only an empty directory. */
  directories: ReadonlySet<string>;
  files: readonly FileToWrite[];
  /** The index that will be in force. */
  index: Index;
}

/** Fewer files than this are written before a worker would have started. */
const PARALLEL_FROM = 1000;
const FILES_PER_JOB = 400;
/** The longest name and path that common file systems allow, in bytes. */
const MAX_NAME = 255;
const MAX_PATH = 4095;

/**
 * Checks names and objects, picks conversions, and writes nothing. Attributes come from `index`,
 * which is the one that will be in force, and where it has none, from `otherRules`.
 */
export async function prepareWrites(
  repo: Repository,
  entries: readonly IndexEntry[],
  index: Index,
  otherRules?: (path: string) => string | undefined,
): Promise<Writes> {
  const { objects, config, context } = repo;
  const directories = new Set<string>();
  for (const { path, mode } of entries) {
    checkSafePath(path, mode);
    checkFileName(path);
    if (!directories.has(parentPath(path))) {
      for (const directory of ancestorPaths(path)) directories.add(directory);
    }
    if (mode === Mode.gitlink) directories.add(path);
  }
  const blobs = entries.filter(({ mode }) => mode !== Mode.gitlink);
  await objects.prefetch(blobs.map(({ oid }) => oid));

  const attributes = new Attributes({
    context,
    config,
    top: repo.worktree,
    overrides: join(repo.commonDir, "info/attributes"),
    read: async (path) => await readStagedRules(objects, index.get(path)) ?? otherRules?.(path),
  });
  const converter = new Converter(config, attributes);
  const hasSymlinks = config.boolean("core.symlinks") ?? true;
  const files: FileToWrite[] = [];
  for (const entry of blobs) {
    const { path, mode, oid } = entry;
    if (!objects.has(oid)) throw missingObject(oid);
    if (mode === Mode.symlink && hasSymlinks) {
      files.push({ path, linkTarget: await readLinkTarget(repo, entry) });
    } else {
      const conversion = mode === Mode.symlink ? NO_CONVERSION : await converter.forWriting(path);
      files.push({ path, oid, isExecutable: mode === Mode.executable, conversion });
    }
  }
  return { directories, files, index };
}

export function checkFileName(path: string): void {
  if (!path.isWellFormed()) throw nameNotUtf8(path);
  refuseReservedPath(path);
  if (path.length * 3 <= MAX_NAME) return;
  const length = IS_LINUX ? byteLength : (name: string) => name.length;
  if (length(path) <= MAX_PATH && path.split("/").every((name) => length(name) <= MAX_NAME)) return;
  throw new GitsnapError("io", `unable to create '${printable(path)}': the name is too long`, {
    hint: "Leave it out with a sparse checkout, or have it renamed.",
    data: { path },
  });
}

export async function readLinkTarget(
  { objects }: { objects: Objects },
  { path, oid }: Pick<IndexEntry, "path" | "oid">,
): Promise<string> {
  enforceLimit(`the target of the symlink '${path}'`, (await objects.info(oid)).size, MAX_PATH);
  const target = decodeText(await objects.readBlob(oid));
  if (target === "" || target.includes("\0") || !target.isWellFormed()) {
    const hint = "With core.symlinks=false it is written as a plain file.";
    throw unsupported(`the symlink '${path}', whose target is empty or not UTF-8 text,`, hint);
  }
  const mayLink = (["read", "write"] as const)
    .every((name) => isGranted({ name }));
  if (mayLink) return IS_WINDOWS ? target.replaceAll("/", "\\") : target;
  throw new GitsnapError("missing_permission", `Deno may not make the symlink '${path}'`, {
    hint: "Give it --allow-read and --allow-write without paths, or set core.symlinks=false.",
    data: { flag: "--allow-write", path },
  });
}

interface WriteOptions extends Pick<Batch, "top" | "usesTempFiles"> {
  /** Removes what is in the way. It is called once no filter can fail any more. */
  makeRoom?(): Promise<void>;
}

/** Writes below `top`. Returns the stat data by path. */
export async function writeFiles(
  repo: Repository,
  writes: Writes,
  { top, usesTempFiles, makeRoom }: WriteOptions,
): Promise<Map<string, FileStat>> {
  const { directories } = writes;
  const converted = writes.files.filter(isConverted);
  const ordinary = writes.files.filter((file) => !isConverted(file));
  const files = [...ordinary, ...converted];
  await using pipeline = converted.length > 0 ? await openPipeline(repo, writes.index) : undefined;
  await pipeline?.prepare(repo.objects, converted);
  await makeRoom?.();
  // With every directory in place before any symlink is, nothing can be written through one.
  for (const directory of directories) makeRealDirectory(top, directory);
  const stats = new Map<string, FileStat>();
  const gate = openGate();
  const cleanUp = () => {
    closeGate(gate);
    if (usesTempFiles) removeTempFiles(top, files.slice(stats.size));
  };
  const unregisterCleanup = onInterrupt(cleanUp);
  try {
    let done = 0;
    const record = (batch: FileStat[]) => {
      for (const stat of batch) stats.set(files[done++].path, stat);
      repo.context.progress({ phase: "Updating files", done, total: files.length });
    };
    const batch = { top, usesTempFiles, gate };
    for await (const written of writeBatches(repo, { ...batch, files: ordinary })) record(written);
    const source = { ...blobSourceOf(repo), pipeline };
    for (const file of converted) record(await writeBatch(source, { ...batch, files: [file] }));
  } finally {
    unregisterCleanup();
    cleanUp();
  }
  return stats;
}

function isConverted(file: FileToWrite): file is RegularFile {
  return "conversion" in file && needsPipeline(file);
}

async function openPipeline(repo: Repository, index: Index): Promise<Pipeline> {
  const { Pipeline } = await import("../convert/pipeline.ts");
  return new Pipeline({
    repo,
    context: repo.context,
    config: repo.config,
    top: repo.worktree,
    index,
  });
}

async function* writeBatches(repo: Repository, all: Batch): AsyncGenerator<FileStat[]> {
  const source = blobSourceOf(repo);
  if (all.files.length < PARALLEL_FROM) return yield await writeBatch(source, all);
  const { context, objects, hash } = repo;
  const alternates = context.env.GIT_ALTERNATE_OBJECT_DIRECTORIES;
  const store = { directory: objects.directory, format: hash.name, cwd: context.cwd, alternates };
  const jobs = [];
  for (let start = 0; start < all.files.length; start += FILES_PER_JOB) {
    jobs.push({ ...all, store, files: all.files.slice(start, start + FILES_PER_JOB) });
  }
  // This thread already has the repository open.
  const run = (batch: Batch) => writeBatch(source, batch);
  yield* runInParallel(context, { ...writeFilesTask, run }, jobs);
}

export function makeRealDirectory(top: string, path: string): void {
  try {
    mkdir(`${top}/${path}`);
  } catch (error) {
    const found = lstat(`${top}/${path}`);
    if (!found?.isDirectory) throw found ? nameCollision(path) : error;
  }
}

function removeTempFiles(top: string, unfinished: readonly FileToWrite[]): void {
  for (const directory of new Set(unfinished.map(({ path }) => parentPath(path)))) {
    for (const { name } of listDirectory(join(top, directory))) {
      if (name.endsWith(TEMP_SUFFIX)) remove(join(top, directory, name));
    }
  }
}
