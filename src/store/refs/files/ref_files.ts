/** Where the files of refs and reflogs are, and how each is read and written. */
import { dirname, join } from "@std/path";
import { corrupt } from "../../../base/error.ts";
import { encodeText } from "../../../base/text.ts";
import type { HashAlgorithm } from "../../../format/hash.ts";
import { checkRefName, isFullRefName } from "../../../format/refs/name.ts";
import {
  encodePackedRefs,
  type PackedRef,
  parsePackedRefs,
} from "../../../format/refs/packed_refs.ts";
import { encodeReflogEntry, type ReflogEntry } from "../../../format/refs/reflog.ts";
import { isReservedPath } from "../../../system/file_names.ts";
import {
  listDirectory,
  lstat,
  makingDirectory,
  readText,
  removeEmptyDirectories,
  removeEmptyTree,
  stat,
  writeAll,
} from "../../../system/files.ts";
import { followSymlink } from "../../../system/paths.ts";
import { LockFile, PendingFile } from "../../../system/pending_file.ts";
import { share } from "../../../system/sharing.ts";
import { openFile, readSymlink, realPathOrThrow } from "../../../system/syscalls.ts";
import type { Config } from "../../config/config.ts";
import type { RefValue } from "../backend.ts";
import { isSharedRef } from "../names.ts";

export class RefFiles {
  readonly packedPath: string;
  readonly #gitDir: string;
  readonly #commonDir: string;
  readonly #hash: HashAlgorithm;
  #packed: { stamp: string; refs: Map<string, PackedRef> } | undefined;

  constructor(gitDir: string, commonDir: string, hash: HashAlgorithm) {
    this.packedPath = join(commonDir, "packed-refs");
    this.#gitDir = gitDir;
    this.#commonDir = commonDir;
    this.#hash = hash;
  }

  /** The git directory that holds the ref: the common one, or the worktree's own. */
  gitDirOf(name: string): string {
    return isSharedRef(name) ? this.#commonDir : this.#gitDir;
  }

  /** Where the loose ref is, or would be. */
  path(name: string): string {
    return join(this.gitDirOf(name), checkRefName(name));
  }

  logPath(name: string): string {
    return join(this.gitDirOf(name), "logs", checkRefName(name));
  }

  readLoose(name: string): RefValue | undefined {
    if (isReservedPath(name)) return undefined;
    const target = name.endsWith("HEAD") && symlinkedRef(this.path(name));
    if (target) return { target };
    const text = readText(this.path(name));
    if (text === undefined) return undefined;
    const [, symbolic, word] = /^(ref:\s*)?([^ \t\r\n]*)/.exec(text)!;
    if (symbolic && isFullRefName(word)) return { target: word };
    if (!symbolic && this.#hash.isOid(word.toLowerCase())) return { oid: word.toLowerCase() };
    throw corrupt(`the ref '${name}'`, "it holds neither an object id nor a ref name");
  }

  /** `packed-refs`, parsed again only when it has changed or the caller holds its lock. */
  packed(options: { fresh?: boolean } = {}): ReadonlyMap<string, PackedRef> {
    const info = stat(this.packedPath);
    const stamp = `${info?.ino} ${info?.size} ${info?.mtime?.getTime()}`;
    if (options.fresh || this.#packed?.stamp !== stamp) {
      const text = (info && readText(this.packedPath)) ?? "";
      this.#packed = { stamp, refs: parsePackedRefs(text, this.#hash) };
    }
    return this.#packed.refs;
  }

  lockPacked(config: Config): LockFile {
    const timeout = config.integer("core.packedRefsTimeout") ?? 1000;
    return LockFile.acquire(followSymlink(this.packedPath), timeout);
  }

  /** Writes `packed-refs` through a temporary file, so that the caller keeps the lock. */
  writePacked(packed: ReadonlyMap<string, PackedRef>): void {
    const path = followSymlink(this.packedPath);
    using file = PendingFile.create(dirname(path), "tmp_refs_");
    file.write(encodePackedRefs(packed)).commitAs(path);
  }

  hasLog(name: string): boolean {
    return !isReservedPath(name) && stat(this.logPath(name))?.isFile === true;
  }

  /** `isAbsent` says that nothing is in the reflog's place, not even an empty directory. */
  appendLog(name: string, entry: ReflogEntry, isAbsent = false): void {
    const path = this.logPath(name);
    if (!isAbsent) removeEmptyTree(path);
    const line = encodeReflogEntry(entry);
    using file = makingDirectory(path, () => openFile(path, { append: true, create: true }));
    const { size } = file.statSync();
    try {
      writeAll(file, encodeText(line));
    } catch (error) {
      // The next entry would run on from half a line, and be lost with it.
      file.truncateSync(size);
      throw error;
    }
    if (size === 0) share(path);
  }

  /** The loose refs below `prefix`. */
  looseNames(prefix: string, onBadName?: (name: string) => void): string[] {
    return this.#namesBelow("", prefix, onBadName);
  }

  /** The refs below `refs/` that have a reflog. */
  loggedNames(onBadName: (name: string) => void): string[] {
    return this.#namesBelow("logs", "refs/", onBadName);
  }

  #namesBelow(subdirectory: string, prefix: string, onBadName?: (name: string) => void): string[] {
    const names: string[] = [];
    for (const gitDir of new Set([this.#commonDir, this.#gitDir])) {
      const pending = [prefix];
      const followed = new Set<string>();
      for (const directory of pending) {
        for (const entry of listDirectory(join(gitDir, subdirectory, directory))) {
          const name = directory + entry.name;
          const path = () => join(gitDir, subdirectory, name);
          if (name.includes("\ufffd") && !lstat(path())) onBadName?.(name);
          else if (entry.isDirectory) pending.push(`${name}/`);
          else if (entry.isSymlink && stat(path())?.isDirectory) {
            const target = realPathOrThrow(path());
            if (!followed.has(target)) pending.push(`${name}/`);
            followed.add(target);
          } else if (this.gitDirOf(name) !== gitDir || /\/\.|\.lock$/.test(name)) continue;
          else if (isFullRefName(name)) names.push(name);
          else onBadName?.(name);
        }
      }
    }
    return names;
  }
}

/** Removes the emptied directories above a ref's file or reflog, but keeps those like `refs/heads`. */
export function pruneDirectories(path: string, name: string): void {
  const kept = name.split("/", 2).join("/");
  removeEmptyDirectories(dirname(path), path.slice(0, path.length - name.length + kept.length));
}

export function hasHeadFile(gitDir: string): boolean {
  return stat(join(gitDir, "HEAD")) !== undefined;
}

/** Whether the directory's HEAD looks like a ref, in any object format. */
export function hasValidHeadFile(directory: string): boolean {
  const head = join(directory, "HEAD");
  return stat(head)?.isFile
    ? /^(ref:\s*refs\/|[0-9a-f]{32,})/i.test(readText(head) ?? "")
    : symlinkedRef(head) !== undefined;
}

/** Under `core.preferSymlinkRefs`, git writes a symbolic ref as a symlink. */
function symlinkedRef(path: string): string | undefined {
  const target = lstat(path)?.isSymlink ? readSymlink(path) : "";
  return target.startsWith("refs/") && isFullRefName(target) ? target : undefined;
}
