/**
 * Replaces files with contents that are in memory: all of them, or none. A checkout that fails can
 * be run again, since a tree says what is left to do; half a patch could not be.
 */
import { GitsnapError, toGitsnapError } from "../../base/error.ts";
import { ancestorPaths, baseName, childPath, isInside, parentPath } from "../../base/repo_path.ts";
import { printable } from "../../base/text.ts";
import {
  lstat,
  remove,
  removeEmptyDirectories,
  removeEmptyTree,
  rename,
  writeAll,
} from "../../system/files.ts";
import { makeSymlink, openFile, readFileOrThrow, readSymlink } from "../../system/syscalls.ts";
import { Disk } from "../disk.ts";
import { makeRealDirectory } from "./write_files.ts";
import { TEMP_SUFFIX } from "./write_files_task.ts";

export type DiskContent = { data: Uint8Array; permissions: number } | { linkTarget: string };

export interface Replacement {
  written: ReadonlyMap<string, DiskContent>;
  /** Files, and the directories of submodules, which go only if they are empty. */
  deleted: readonly string[];
  /** Directories to make besides those of the files. */
  directories: readonly string[];
}

/**
 * Every new content is written to a temporary file before the first change, and nothing here waits,
 * so no signal is handled halfway. `prefix` is the current directory, which stays even if empty.
 */
export function replaceFiles(top: string, prefix: string, replacement: Replacement): void {
  const { written, deleted } = replacement;
  const disk = new Disk(top);
  const kindOf = (path: string) => disk.lstat(path)?.kind;
  const directories = new Set(
    [...written.keys(), ...replacement.directories.map((path) => `${path}/`)]
      .flatMap((path) => [...ancestorPaths(path)]),
  );
  const files = deleted.filter((path) => (kindOf(path) ?? "directory") !== "directory");
  const emptied = deleted.filter(kindOf)
    .map((path) => kindOf(path) === "directory" ? path : parentPath(path));
  // The others go last, so that a renamed file is never missing from both its places.
  const isInTheWay = (path: string) =>
    directories.has(path) || [...ancestorPaths(path)].some((parent) => written.has(parent)) ||
    twins.has(disk.lstat(path)?.stat.ino);
  // Where case is ignored, the old name of a file can be its new one too.
  const twins = new Set([...written.keys()].map((path) => disk.lstat(path)?.stat.ino));
  const { first = [], last = [] } = Object.groupBy(
    files,
    (it) => isInTheWay(it) ? "first" : "last",
  );

  const drafts = new Map<string, string>();
  const undo: (() => void)[] = [];
  let current = "";
  function change(path: string, action: (absolute: string) => void): void {
    const absolute = `${top}/${current = path}`;
    const old = readContent(absolute);
    action(absolute);
    undo.push(() => {
      removeEmptyTree(absolute);
      remove(absolute);
      if (!old) return;
      for (const parent of ancestorPaths(path)) makeRealDirectory(top, parent);
      create(absolute, old);
    });
  }
  try {
    for (const [path, content] of written) {
      const parents = [...ancestorPaths(current = path)];
      const near = parents.findLast((parent) => kindOf(parent) === "directory") ?? "";
      // Named after its file, a draft that a crash has left goes when that file is next written.
      const isBeside = near === parentPath(path) && baseName(path).length <= 64;
      const name = isBeside ? baseName(path) : `${drafts.size}${TEMP_SUFFIX}`;
      const draft = `${top}/${childPath(near, `.${name}${TEMP_SUFFIX}`)}`;
      drafts.set(path, draft);
      remove(draft);
      create(draft, content);
    }
    for (const path of first) change(path, remove);
    // With every directory in place before any symlink is, nothing can be written through one.
    for (const path of directories) {
      const isNew = !lstat(`${top}/${current = path}`);
      makeRealDirectory(top, path);
      if (isNew) undo.push(() => removeEmptyTree(`${top}/${path}`));
    }
    for (const [path, draft] of drafts) {
      change(path, (absolute) => {
        removeEmptyTree(absolute);
        rename(draft, absolute);
      });
    }
    for (const path of last) change(path, remove);
  } catch (cause) {
    for (const draft of drafts.values()) remove(draft);
    for (const step of undo.reverse()) step();
    const message = `unable to write '${printable(current)}': ${toGitsnapError(cause).message}`;
    throw new GitsnapError("io", message, {
      hint: "No file has changed. Remove the cause, and run the command again.",
      data: { path: current },
      cause,
    });
  }
  for (const path of emptied) {
    if (directories.has(path) || isInside(`${prefix}/`, path)) continue;
    if (new Disk(top).lstat(path)?.kind !== "directory") continue;
    const kept = [...ancestorPaths(`${prefix}/`)].findLast((parent) => isInside(path, parent));
    removeEmptyDirectories(`${top}/${path}`, kept ? `${top}/${kept}` : top);
  }
}

function readContent(path: string): DiskContent | undefined {
  const info = lstat(path);
  if (info?.isSymlink) return { linkTarget: readSymlink(path) };
  if (!info?.isFile) return undefined;
  return { data: readFileOrThrow(path), permissions: (info.mode ?? 0o666) & 0o777 };
}

function create(path: string, content: DiskContent): void {
  if ("linkTarget" in content) return makeSymlink(content.linkTarget, path, { type: "file" });
  using file = openFile(path, { write: true, createNew: true, mode: content.permissions });
  writeAll(file, content.data);
}
