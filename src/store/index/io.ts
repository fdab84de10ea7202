import { join, resolve } from "@std/path";
import { hasCode, toGitsnapError } from "../../base/error.ts";
import { LARGE_BLOB } from "../../base/limits.ts";
import { encodeText } from "../../base/text.ts";
import { parseBoolean } from "../../format/config/parse.ts";
import {
  encodeCacheTree,
  encodeResolvedConflicts,
  parseCacheTree,
  parseResolvedConflicts,
} from "../../format/index/extensions.ts";
import {
  encodeIndexFile,
  type IndexEntry,
  type IndexFile,
  parseIndexFile,
} from "../../format/index/file.ts";
import { firstFrom } from "../../format/index/table.ts";
import { hashObject } from "../../format/object/object.ts";
import { Mode } from "../../format/object/tree.ts";
import { unlessAbsent } from "../../system/errors.ts";
import { lstat, readAt } from "../../system/files.ts";
import { followSymlink } from "../../system/paths.ts";
import { LockFile } from "../../system/pending_file.ts";
import { type OpenFile, openFile, readFileOrThrow, readSymlink } from "../../system/syscalls.ts";
import type { Repository } from "../repository.ts";
import { toFileStat } from "./file_stat.ts";
import { Index } from "./index.ts";

/** The index, held under `index.lock`. Hold it with `using`; without `commit` nothing changes. */
export interface LockedIndex extends Disposable {
  /** The index to write. Change it in place, or assign another. */
  index: Index;
  /** Writes the index into the lock, where a hook can read it, and returns that path. */
  stage(): Promise<string>;
  /** Writes the index, if it has changed, and lets go of the lock. */
  commit(): Promise<void>;
}

/** The file that each index was read from. */
const sourceFiles = new WeakMap<
  Index,
  { path: string; version: IndexFile["version"]; fingerprint: string }
>();

export function indexPath({ gitDir, worktree, context }: Repository): string {
  const chosen = context.env.GIT_INDEX_FILE;
  return chosen ? resolve(worktree ?? context.cwd, chosen) : join(gitDir, "index");
}

/** The index as it is now, to look at. A repository that has none yet gives an empty one. */
export async function readIndex(repo: Repository, path: string = indexPath(repo)): Promise<Index> {
  return (await load(repo, path)).index;
}

/** Takes the lock and then reads the index, so that no other process's change is lost. */
export async function lockIndex(
  repo: Repository,
  path: string = indexPath(repo),
): Promise<LockedIndex> {
  using unlessLoaded = new DisposableStack();
  const lock = unlessLoaded.use(LockFile.acquire(followSymlink(path)));
  const { index, version } = await load(repo, path, { isRewritten: true });
  unlessLoaded.move();
  const locked: LockedIndex = {
    index,
    async stage() {
      const pieces = await encode(repo, locked.index, version);
      lock.reopen().file.truncateSync();
      for (const piece of pieces) lock.write(piece);
      lock.seal();
      return lock.path;
    },
    async commit() {
      if (locked.index === index && !index.isDirty) return lock[Symbol.dispose]();
      await locked.stage();
      lock.commit();
      repo.hasChanged = true;
    },
    [Symbol.dispose]: () => lock[Symbol.dispose](),
  };
  return locked;
}

/**
 * Saves the refreshed stat data of an index from `readIndex`, so that later commands need not read
 * those files. This is optional: an index that another process has locked or changed is left alone.
 */
export async function saveRefreshedIndex(repo: Repository, index: Index): Promise<void> {
  const sourceFile = sourceFiles.get(index);
  const isAllowed = parseBoolean(repo.context.env.GIT_OPTIONAL_LOCKS ?? "true");
  if (!index.isDirty || !sourceFile || !isAllowed) return;
  try {
    using lock = LockFile.acquire(followSymlink(sourceFile.path));
    {
      using file = openFile(sourceFile.path);
      if (fingerprintOf(file, repo) !== sourceFile.fingerprint) return;
    }
    for (const piece of await encode(repo, index, sourceFile.version)) lock.write(piece);
    lock.commit();
  } catch (error) {
    if (!hasCode(toGitsnapError(error), "locked", "io", "missing_permission")) throw error;
  }
}

/** Tells one index file from another, also where `index.skipHash` leaves the checksum out. */
function fingerprintOf(file: OpenFile, { hash }: Repository): string {
  const { size, ino, mtime } = file.statSync();
  const checksum = readAt(file, Math.max(0, size - hash.byteLength), hash.byteLength);
  return `${size} ${ino} ${mtime?.getTime()} ${checksum.toHex()}`;
}

async function load(
  repo: Repository,
  path: string,
  { isRewritten = false } = {},
): Promise<{ index: Index; version: IndexFile["version"] }> {
  using file = unlessAbsent(() => openFile(path));
  if (!file) return { index: new Index(), version: versionForNewIndex(repo) };
  const info = file.statSync();
  const { version, entries, extensions } = await parseIndexFile(
    readAt(file, 0, info.size),
    repo.hash,
    isRewritten,
  );
  const index = new Index(entries, toFileStat(info).mtime);
  const [cacheTree, resolved] = [extensions.get("TREE"), extensions.get("REUC")];
  if (cacheTree) index.cacheTree = parseCacheTree(cacheTree, repo.hash);
  if (resolved) index.resolvedConflicts = parseResolvedConflicts(resolved, repo.hash);
  sourceFiles.set(index, { path, version, fingerprint: fingerprintOf(file, repo) });
  return { index, version };
}

function versionForNewIndex({ config, context }: Repository): IndexFile["version"] {
  const asked = Number(context.env.GIT_INDEX_VERSION) || config.integer("index.version");
  return asked === 4 || (!asked && config.boolean("feature.manyFiles")) ? 4 : 2;
}

async function encode(
  repo: Repository,
  index: Index,
  version: IndexFile["version"],
): Promise<Uint8Array[]> {
  // The new index is younger than a racy entry's file, and would vouch for its stat data. Where
  // that hides a change, a size of zero makes every later reader look at the contents.
  const edits = [];
  for (const entry of index.racyEntries()) {
    if (entry.stage !== 0 || !await hidesChange(repo, entry)) continue;
    const start = firstFrom(index.table, entry.path);
    edits.push({
      start,
      end: start + 1,
      entries: [{ ...entry, stat: { ...entry.stat, size: 0 } }],
    });
  }
  const entries = index.table.with(edits);
  const extensions = new Map<string, Uint8Array>();
  const { cacheTree, resolvedConflicts } = index;
  if (cacheTree.known || cacheTree.children.size > 0) {
    extensions.set("TREE", encodeCacheTree(cacheTree));
  }
  if (resolvedConflicts.size > 0) {
    extensions.set("REUC", encodeResolvedConflicts(resolvedConflicts));
  }
  return await encodeIndexFile({ version, entries, extensions }, repo.hash);
}

/**
 * Whether a racy entry's file has changed but kept its size. In doubt, as with converted line ends,
 * the answer is yes, which only costs a later comparison.
 */
async function hidesChange({ worktree, hash }: Repository, entry: IndexEntry): Promise<boolean> {
  if (entry.mode === Mode.gitlink) return false;
  if (worktree === undefined) return true;
  const path = join(worktree, entry.path);
  try {
    const info = lstat(path);
    if (!info || info.size >>> 0 !== entry.stat.size) return false;
    if (info.size > LARGE_BLOB || !(info.isFile || info.isSymlink)) return true;
    const content = info.isSymlink ? encodeText(readSymlink(path)) : readFileOrThrow(path);
    return await hashObject(hash, "blob", content) !== entry.oid;
  } catch {
    return true;
  }
}
