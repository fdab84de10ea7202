/** Changes ref files: a lock file for each ref, and the lock of `packed-refs` where that changes. */
import { dirname, join } from "@std/path";
import { GitsnapError } from "../../../base/error.ts";
import { ancestorPaths, parentPath } from "../../../base/repo_path.ts";
import type { Oid } from "../../../format/hash.ts";
import { checkRefName } from "../../../format/refs/name.ts";
import type { PackedRef } from "../../../format/refs/packed_refs.ts";
import { encodeReflogEntry, type ReflogEntry } from "../../../format/refs/reflog.ts";
import { isReservedPath, RESERVED_NAME } from "../../../system/file_names.ts";
import { lstat, remove, removeEmptyTree } from "../../../system/files.ts";
import { LockFile, replaceFile } from "../../../system/pending_file.ts";
import { ListingCache } from "../../../system/listing_cache.ts";
import type { Config } from "../../config/config.ts";
import type { ObjectStore } from "../../objects/object_store.ts";
import type { RefTransaction, RefValue, RefWrite } from "../backend.ts";
import { isAmongBroken, isSharedRef, listedName, nameConflict, whyBroken } from "../names.ts";
import { pruneDirectories, type RefFiles } from "./ref_files.ts";

/** From this many refs on, new values go into `packed-refs`: one fsync instead of one for each. */
const PACKING_THRESHOLD = 64;

export class FilesTransaction implements RefTransaction {
  readonly #files: RefFiles;
  readonly #config: Config;
  readonly #locks = new DisposableStack();
  readonly #lockByName = new Map<string, LockFile>();
  readonly #checkedDirectories = new Set<string>();
  /** The locked refs that were found to have a loose file. */
  readonly #loose = new Set<string>();
  /** The new values that go into `packed-refs`. */
  readonly #toPack = new Map<string, PackedRef>();
  readonly #logPresence = new ListingCache();
  #lockTimeout: number | undefined;

  constructor(files: RefFiles, config: Config) {
    this.#files = files;
    this.#config = config;
  }

  async peel(writes: readonly RefWrite[], objects: ObjectStore): Promise<void> {
    const peeled = new Map<Oid, Oid>();
    for (const { name, to } of writes) {
      // Deno cannot make a file whose name is not UTF-8, so such a ref can only be packed.
      if (writes.length < PACKING_THRESHOLD && name.isWellFormed()) continue;
      if (typeof to !== "string" || !isSharedRef(name)) continue;
      if (!peeled.has(to)) peeled.set(to, (await objects.peel(to)).oid);
      this.#toPack.set(name, { oid: to, peeled: peeled.get(to) });
    }
  }

  lock(name: string): void {
    if (this.#lockByName.has(name)) return;
    if (isReservedPath(name)) throw reservedRefName(name);
    this.#lockTimeout ??= this.#config.integer("core.filesRefLockTimeout") ?? 100;
    const directory = parentPath(name);
    if (!this.#checkedDirectories.has(directory)) this.#refuseLooseRefAbove(checkRefName(name));
    this.#checkedDirectories.add(directory);
    const lock = this.#locks.use(LockFile.acquire(this.#files.path(name), this.#lockTimeout));
    // A large update would run out of descriptors; a lock that gets content is opened again.
    lock.close();
    this.#lockByName.set(name, lock);
  }

  /** A deletion locks `packed-refs` even for a ref that is not packed, lest it be packed meanwhile. */
  lockForDeletion(): void {
    this.#locks.use(this.#files.lockPacked(this.#config));
  }

  read(names: readonly string[]): (RefValue | undefined)[] {
    const files = this.#files;
    const presence = new ListingCache();
    const loose = names.map((name) => {
      const value = presence.mayExist(files.path(name)) && files.readLoose(name);
      if (value) this.#loose.add(name);
      return value;
    });
    // With every lock held, one look at `packed-refs` serves all the refs.
    const packed = loose.every(Boolean) ? undefined : files.packed();
    return names.map((name, i) => {
      const oid = packed?.get(name)?.oid;
      return loose[i] || (oid ? { oid } : undefined);
    });
  }

  hasLog(name: string): boolean {
    return this.#mayHaveLog(name) && this.#files.hasLog(name);
  }

  checkNames(names: readonly string[], created: ReadonlySet<string>): void {
    this.#refuseUnopenable(names);
    if (created.size === 0) return;
    const files = this.#files;
    const packed = files.packed();
    const presence = new ListingCache();
    for (const name of created) {
      const above = [...ancestorPaths(name)].find((other) =>
        packed.has(other) || created.has(other)
      );
      const path = files.path(name);
      const isDirectory = presence.mayExist(path) && lstat(path)?.isDirectory;
      const below = isDirectory ? files.looseNames(`${name}/`)[0] : undefined;
      if (above ?? below) throw nameConflict(name, above ?? below!);
    }
    for (const other of packed.keys()) {
      for (const name of ancestorPaths(other)) {
        if (created.has(name)) throw nameConflict(name, other);
      }
    }
  }

  commit(writes: readonly RefWrite[]): void {
    const files = this.#files;
    const endsLoose = ({ name, to }: RefWrite) =>
      to !== null && !(typeof to === "string" && this.#toPack.has(name));
    for (const write of writes) if (endsLoose(write)) this.#writeIntoLock(write);
    const packedOrDeleted = writes.filter((write) => !endsLoose(write));
    if (packedOrDeleted.length > 0) this.#rewritePacked(packedOrDeleted);
    for (const write of writes) {
      const { name, to, logs = [] } = write;
      if (to === null) this.#removeLog(name);
      for (const log of logs) files.appendLog(log.name, log.entry, !this.#mayHaveLog(log.name));
      if (endsLoose(write)) this.#lockByName.get(name)!.commit();
      else if (this.#loose.has(name)) remove(files.path(name));
    }
    this.#locks.dispose();
    const onePerDirectory = new Map(packedOrDeleted.map(({ name }) => [parentPath(name), name]));
    for (const name of onePerDirectory.values()) pruneDirectories(files.path(name), name);
  }

  commitLog(name: string, entries: readonly ReflogEntry[], oid?: Oid): void {
    if (oid) this.#writeIntoLock({ name, to: oid });
    replaceFile(this.#files.logPath(name), entries.map(encodeReflogEntry).join(""));
    if (oid) this.#lockByName.get(name)!.commit();
    this.#locks.dispose();
  }

  [Symbol.dispose](): void {
    this.#locks.dispose();
  }

  #mayHaveLog(name: string): boolean {
    return this.#logPresence.mayExist(this.#files.logPath(name));
  }

  #writeIntoLock({ name, to }: RefWrite): void {
    const content = typeof to === "string" ? `${to}\n` : `ref: ${checkRefName(to!.target)}\n`;
    this.#lockByName.get(name)!.reopen().write(content).seal();
    // Deleted refs can leave empty directories where this ref's file must go.
    removeEmptyTree(this.#files.path(name));
  }

  /** The lock of `packed-refs` stays held, since the loose files must be gone before it is freed. */
  #rewritePacked(writes: readonly RefWrite[]): void {
    this.lockForDeletion();
    const packed = new Map(this.#files.packed({ fresh: true }));
    if (!writes.some(({ name, to }) => to !== null || packed.has(name))) return;
    for (const { name, to } of writes) {
      if (to === null) packed.delete(name);
      else packed.set(name, this.#toPack.get(name)!);
    }
    this.#files.writePacked(packed);
  }

  #removeLog(name: string): void {
    const path = this.#files.logPath(name);
    if (!lstat(path)?.isDirectory) remove(path);
    pruneDirectories(path, name);
  }

  /** A loose ref `a` stands where the lock of `a/b` would need a directory. */
  #refuseLooseRefAbove(name: string): void {
    const gitDir = this.#files.gitDirOf(name);
    if (lstat(join(gitDir, dirname(name)))?.isDirectory) return;
    for (const ancestor of ancestorPaths(name)) {
      if (lstat(join(gitDir, ancestor))?.isFile) throw nameConflict(name, ancestor);
    }
  }

  /** A loose ref that git made under a name that is not UTF-8 would override its packed value. */
  #refuseUnopenable(names: readonly string[]): void {
    const notUtf8 = names.filter((name) => !name.isWellFormed());
    if (notUtf8.length === 0) return;
    const broken = new Set<string>();
    this.#files.looseNames("refs/", (name) => broken.add(name));
    const ref = notUtf8.find((name) => isAmongBroken(name, broken));
    if (ref === undefined) return;
    const message = `the ref '${ref}' ${whyBroken(listedName(ref))}`;
    throw new GitsnapError("ref_name_conflict", message, { data: { ref } });
  }
}

/** Even a packed ref needs a lock file of its name. */
function reservedRefName(ref: string): GitsnapError {
  return new GitsnapError("ref_name_conflict", `cannot write '${ref}': ${RESERVED_NAME}`, {
    hint: "Pick another name. A repository made with --ref-format=reftable can hold any.",
    data: { ref },
  });
}
