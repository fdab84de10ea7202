/** The files to publish, when they come from a directory or a single file. */
import { basename, dirname, relative, resolve } from "@std/path";
import { GitsnapError } from "../../base/error.ts";
import { enforceLimit, LARGE_BLOB, LIMITS } from "../../base/limits.ts";
import { ancestorPaths, childPath } from "../../base/repo_path.ts";
import type { ObjectStream } from "../../format/object/object.ts";
import { type FileMode, Mode } from "../../format/object/tree.ts";
import { displayUrl } from "../../remote/url.ts";
import type { Settings } from "../../store/config/config.ts";
import { isSameStat } from "../../store/index/file_stat.ts";
import { precomposer } from "../../store/pathspec.ts";
import { isSymlinkLoopError } from "../../system/errors.ts";
import { readChunks, stat } from "../../system/files.ts";
import { pathBelow, realPath, withSlashes } from "../../system/paths.ts";
import { type DirEntry, listDirectoryOrThrow, realPathOrThrow } from "../../system/syscalls.ts";
import {
  changedWhileRead,
  readFailure,
  readSourceFile,
  type SourceFile,
} from "../../worktree/add/read_file.ts";
import { packFiles, storeFiles } from "../../worktree/add/store_files.ts";
import { NO_CONVERSION } from "../../worktree/convert/convert.ts";
import { type DiskFile, lstatFile, nameNotUtf8 } from "../../worktree/disk.ts";
import type { Content } from "./content.ts";
import type { PathFilter } from "./globs.ts";

const MODES: Partial<Record<DiskFile["kind"], FileMode>> = {
  file: Mode.file,
  executable: Mode.executable,
  symlink: Mode.symlink,
};

/** `path` is where the file is read, which differs from `name` where a symlink was followed. */
interface ListedFile extends SourceFile {
  name?: string;
}

/** Lists the files now. They are hashed once, and read again at most if they must be sent. */
export async function contentOnDisk(
  settings: Settings,
  source: string,
  isExcluded: PathFilter,
  dereference = false,
): Promise<Content> {
  const { context, config } = settings;
  const given = resolve(context.cwd, source);
  const info = source === "" ? undefined : stat(given);
  if (!info?.isDirectory && !info?.isFile) {
    // With the arguments swapped this is the URL, which may hold a password.
    const path = displayUrl(source);
    throw new GitsnapError("not_found", `cannot publish '${path}': no such file or directory`, {
      hint: "The directory or file comes first, then the URL.",
      data: { path },
    });
  }
  const real = realPathOrThrow(given);
  const top = info.isDirectory ? real : dirname(real);
  const files: ListedFile[] = info.isDirectory
    ? await listFiles(settings, top, isExcluded, dereference)
    : [{ path: basename(real), disk: lstatFile(real)!, conversion: NO_CONVERSION }]
      .filter(() => !isExcluded(basename(given), false));
  const precompose = precomposer(config);
  return {
    isSingleFile: info.isFile,
    files: files.map(({ path, name = path, disk }) => ({
      path: precompose(info.isFile ? basename(given) : name),
      mode: MODES[disk.kind]!,
    })),
    async hash(hash, sink): ReturnType<Content["hash"]> {
      const origin = { context, config, top, hash };
      const stored = await (sink ? packFiles(origin, files, sink) : storeFiles(origin, files));
      return stored.map(({ oid }, i) => ({ oid, open: () => openBlob(top, files[i]) }));
    },
    deflate: (hash, sink, isWanted) =>
      packFiles({ context, config, top, hash }, files.filter((_, i) => isWanted(i)), sink),
  };
}

/** Unlike a worktree's scan, this enters other repositories, and fails where it cannot read. */
async function listFiles(
  { context }: Settings,
  top: string,
  isExcluded: PathFilter,
  dereference: boolean,
): Promise<ListedFile[]> {
  const files: ListedFile[] = [];
  const directories = [""];
  for (const directory of directories) {
    await context.checkpoint();
    for (const { name, isDirectory } of readDirectory(top, directory)) {
      const path = childPath(directory, name);
      if (name.toLowerCase() === ".git" || isExcluded(path, isDirectory)) continue;
      let disk = lstatFile(`${top}/${path}`);
      if (!disk) throw name.includes("\ufffd") ? nameNotUtf8(path) : changedWhileRead(path);
      let readAt = path;
      if (dereference && disk.kind === "symlink") {
        const target = linkTarget(`${top}/${path}`);
        if (target && stat(target)?.isDirectory && isExcluded(path, true)) continue;
        readAt = checkLinkTarget(top, path, target);
        disk = lstatFile(`${top}/${readAt}`);
        if (!disk) throw changedWhileRead(path);
      }
      if (disk.kind === "directory") directories.push(path);
      else if (disk.kind !== "other") {
        files.push({ path: readAt, name: path, disk, conversion: NO_CONVERSION });
      } else context.notice("warning", `skipping '${path}', which is not a regular file`);
    }
    enforceLimit("the number of files", files.length + directories.length, LIMITS.treeExpansion);
  }
  return files;
}

function linkTarget(link: string): string | undefined {
  try {
    return realPath(link);
  } catch (error) {
    if (!isSymlinkLoopError(error)) throw readFailure(link, error);
  }
}

/** Returns the `target` of the symlink at `path`, counted from `top`, if it may be followed. */
function checkLinkTarget(top: string, path: string, target: string | undefined): string {
  const refusal = (problem: string) =>
    new GitsnapError("invalid_argument", `cannot follow the symlink '${path}': ${problem}`, {
      hint: "Correct the link, or leave it out with --exclude.",
      data: { path },
    });
  if (target === undefined) throw refusal("it leads nowhere");
  const holds = (above: string) =>
    pathBelow(target, realPathOrThrow(`${top}/${above}`)) !== undefined;
  if (["", ...ancestorPaths(path)].some(holds)) {
    throw refusal("it leads to a directory that holds it");
  }
  const fromTop = withSlashes(relative(top, target));
  // A git directory can hold a login.
  if (/(^|\/)\.git(\/|$)/i.test(fromTop)) throw refusal("it leads into .git");
  return fromTop;
}

function readDirectory(top: string, directory: string): DirEntry[] {
  try {
    return listDirectoryOrThrow(`${top}/${directory}`);
  } catch (error) {
    throw readFailure(directory || top, error);
  }
}

function openBlob(top: string, file: SourceFile): ObjectStream {
  const { path, disk } = file;
  function* read(): Generator<Uint8Array> {
    if (disk.size <= LARGE_BLOB) yield readSourceFile(top, file).data;
    else yield* readChunks(`${top}/${path}`, 0, disk.size);
    const now = lstatFile(`${top}/${path}`);
    if (!now || !isSameStat(disk.stat, now.stat)) throw changedWhileRead(path);
  }
  return { type: "blob", size: disk.size, chunks: read() };
}
