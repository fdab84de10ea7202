/**
 * Writes what `get` fetches. The pack goes into a temporary repository beside the output, so that
 * large files stream and checkout's writer applies. Files move into place once all are complete.
 */
import { dirname, join, resolve, SEPARATOR } from "@std/path";
import type { Chunks } from "../../base/bytes.ts";
import { GitsnapError } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import type { HashAlgorithm } from "../../format/hash.ts";
import { Mode } from "../../format/object/tree.ts";
import type { TreeFile } from "../../history/tree/files.ts";
import { storeFetchedPack } from "../../remote/fetch/store_pack.ts";
import type { Settings } from "../../store/config/config.ts";
import { Index } from "../../store/index/index.ts";
import type { Objects } from "../../store/objects/objects.ts";
import type { Repository } from "../../store/repository.ts";
import { onInterrupt } from "../../system/cleanup.ts";
import { isReservedPath, refuseReservedPath } from "../../system/file_names.ts";
import { lstat, makeDirectory, removeAll, rename, stat } from "../../system/files.ts";
import { followSymlink } from "../../system/paths.ts";
import { storeFiles } from "../../worktree/add/store_files.ts";
import { leaveOutOfDirectory } from "../../worktree/checkout/left_out.ts";
import { entryFor } from "../../worktree/checkout/steps.ts";
import { prepareWrites, writeFiles, type Writes } from "../../worktree/checkout/write_files.ts";
import { NO_CONVERSION } from "../../worktree/convert/convert.ts";
import { lstatFile } from "../../worktree/disk.ts";
import { init } from "../init.ts";
import { open } from "../open.ts";
import { refuseLoginInPath } from "../shared/login_in_path.ts";
import type { LfsFiles } from "../shared/lfs/files.ts";
import { listFiles } from "./list.ts";

interface OutputRequest {
  output: string;
  force: boolean | undefined;
  hash: HashAlgorithm;
  /** Fetches a pack that holds the file or directory. */
  fetch(receive: (pack: Chunks) => Promise<void>): Promise<void>;
  findLfs(objects: Objects, files: readonly TreeFile[]): Promise<LfsFiles | undefined>;
}

/** Writes the file or directory `entry`, and says where it went and which files it has. */
export async function writeOutput(
  settings: Settings,
  entry: TreeFile,
  { output: given, force, hash, fetch, findLfs }: OutputRequest,
): Promise<{ output: string; files: TreeFile[]; leftOut?: string[] }> {
  const isDirectory = entry.mode === Mode.tree;
  const output = outputPath(settings, given, entry);
  const temporary = join(
    nearestDirectory(isDirectory ? output : dirname(output)),
    `.gitsnap-get-${crypto.randomUUID().slice(0, 8)}`,
  );
  const unregisterCleanup = onInterrupt(() => removeAll(temporary));
  try {
    using repo = temporaryRepository(settings, temporary, hash);
    await fetch((pack) => storeFetchedPack(repo, pack, { keepPacked: true }));
    const listed = await listFiles(repo.objects, entry);
    const { possible: files, leftOut } = isDirectory
      ? leaveOutOfDirectory(repo, listed)
      : { possible: listed, leftOut: [] };
    // A single file gets the name of `output` in the end, so its own need not be possible here.
    const temporaryName = (path: string) => isReservedPath(path) ? "file" : path;
    const entries = files.map((file) => entryFor(temporaryName(file.path), file));
    const writes = await prepareWrites(repo, entries, new Index());
    const lfs = await findLfs(repo.objects, files);
    if (isDirectory) await refuseObstacles(repo, output, { writes, files, force }, lfs);

    const top = join(temporary, "files");
    makeDirectory(top);
    await writeFiles(repo, writes, { top, usesTempFiles: false });
    await lfs?.replacePointers((path) => join(top, temporaryName(path)));
    makeDirectory(isDirectory ? output : dirname(output));
    for (const directory of writes.directories) makeDirectory(join(output, directory));
    for (const { path } of writes.files) {
      rename(join(top, path), isDirectory ? join(output, path) : output);
    }
    return { output, files, ...leftOut.length > 0 && { leftOut } };
  } finally {
    unregisterCleanup();
    removeAll(temporary);
  }
}

function outputPath({ context }: Settings, given: string, entry: TreeFile): string {
  const named = resolve(context.cwd, given);
  refuseLoginInPath(named);
  if (entry.mode === Mode.tree) return named;
  const goesInside = given.endsWith("/") || given.endsWith(SEPARATOR) || stat(named)?.isDirectory;
  if (goesInside) refuseReservedPath(entry.path);
  const path = goesInside ? join(named, entry.path) : named;
  if (stat(path)?.isFile === false) throw inTheWay(path, "it is not a regular file");
  // Only a link that the user named is followed: one inside a directory may be from the remote.
  return goesInside || entry.mode === Mode.symlink || lstat(path)?.isSymlink !== true
    ? path
    : followSymlink(path);
}

function nearestDirectory(path: string): string {
  if (!lstat(path) && dirname(path) !== path) return nearestDirectory(dirname(path));
  if (!stat(path)?.isDirectory) throw inTheWay(path, "it is not a directory");
  return path;
}

/** It sees none of the user's config and attributes, so nothing converts the files. */
function temporaryRepository(
  { context, config }: Settings,
  gitDir: string,
  hash: HashAlgorithm,
): Repository {
  const options = {
    ...context.options,
    env: { GIT_DIR: gitDir, GIT_CONFIG_NOSYSTEM: "1", GIT_ATTR_NOSYSTEM: "1" },
    config: config.boolean("core.symlinks") === false ? ["core.symlinks=false"] : [],
  };
  init(gitDir, { ...options, bare: true, objectFormat: hash.name });
  return open(gitDir, options);
}

/** Refuses to write through a symlink, to replace a directory, and to lose a file unless forced. */
async function refuseObstacles(
  { context, config, hash }: Repository,
  top: string,
  { writes, files, force }: { writes: Writes; files: TreeFile[]; force: boolean | undefined },
  lfs: LfsFiles | undefined,
): Promise<void> {
  for (const directory of writes.directories) {
    const path = join(top, directory);
    if (lstat(path)?.isDirectory === false) throw inTheWay(path, "it is not a directory");
  }
  const existing = files.flatMap(({ path, mode, oid }) => {
    const disk = mode === Mode.gitlink ? undefined : lstatFile(join(top, path));
    if (disk?.kind === "directory" || disk?.kind === "other") {
      throw inTheWay(join(top, path), "it is not a regular file");
    }
    return disk ? [{ path, oid, disk, conversion: NO_CONVERSION }] : [];
  });
  if (force) return;
  const hashed = await storeFiles({ context, config, top, hash }, existing);
  const paths: string[] = [];
  for (const [i, { path, oid }] of existing.entries()) {
    if (hashed[i].oid !== oid && !await lfs?.isPresent(top, path)) paths.push(path);
  }
  if (paths.length === 0) return;
  const others = paths.length > 1 ? ` and ${paths.length - 1} more` : "";
  const message = `'${printable(join(top, paths[0]))}'${others} would be overwritten`;
  throw new GitsnapError("already_exists", message, {
    hint: "Use --force to replace what differs, or choose another --output. Nothing was written.",
    data: { paths },
  });
}

function inTheWay(path: string, problem: string): GitsnapError {
  return new GitsnapError("already_exists", `cannot write to '${printable(path)}': ${problem}`, {
    hint: "Move it away, or choose another --output. Nothing was written.",
    data: { path },
  });
}
