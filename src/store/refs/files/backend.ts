/**
 * The `files` ref storage format:
 *
 *     HEAD, refs/heads/main    a loose ref: a file with an id, or with `ref: <name>`
 *     packed-refs              many refs in one file; a loose ref overrides its line here
 *     logs/<name>              a reflog
 *     <name>.lock              the lock of one ref, or of `packed-refs`
 *
 * `ref_files.ts` reads and writes single files, and `transaction.ts` changes several under locks.
 *
 * @module
 */
import { dirname, join } from "@std/path";
import { type GitsnapError, hasCode } from "../../../base/error.ts";
import type { HashAlgorithm, Oid } from "../../../format/hash.ts";
import { isFullRefName } from "../../../format/refs/name.ts";
import { encodePackedRefs, type PackedRef } from "../../../format/refs/packed_refs.ts";
import { parseReflog, type ReflogEntry } from "../../../format/refs/reflog.ts";
import {
  lstat,
  makeDirectory,
  readFile,
  readText,
  remove,
  removeAll,
  rename,
} from "../../../system/files.ts";
import { followSymlink } from "../../../system/paths.ts";
import { LockFile, PendingFile, replaceFile } from "../../../system/pending_file.ts";
import type { Config } from "../../config/config.ts";
import type { ObjectStore } from "../../objects/object_store.ts";
import type { ListedRef, RefBackend, RefTransaction, RefValue } from "../backend.ts";
import { isSharedRef, listedName } from "../names.ts";
import { pruneDirectories, RefFiles } from "./ref_files.ts";
import { FilesTransaction } from "./transaction.ts";

export class FilesBackend implements RefBackend {
  readonly storageNames = { refs: "packed-refs", logs: "logs" };
  readonly storesRefsApart = true;
  readonly #files: RefFiles;
  readonly #gitDir: string;
  readonly #commonDir: string;
  readonly #hash: HashAlgorithm;

  constructor(gitDir: string, commonDir: string, hash: HashAlgorithm) {
    this.#files = new RefFiles(gitDir, commonDir, hash);
    this.#gitDir = gitDir;
    this.#commonDir = commonDir;
    this.#hash = hash;
  }

  ofWorktree(gitDir: string): RefBackend {
    return new FilesBackend(gitDir, this.#commonDir, this.#hash);
  }

  initialize(branch: string): void {
    for (const name of ["refs/heads", "refs/tags"]) makeDirectory(this.#files.path(name));
    const head = this.#files.path("HEAD");
    if (!lstat(head)?.size) replaceFile(head, `ref: ${branch}\n`);
  }

  storeInitialRefs(refs: ReadonlyMap<string, PackedRef>): void {
    replaceFile(this.#files.packedPath, encodePackedRefs(refs));
  }

  read(name: string): RefValue | undefined {
    const loose = this.#files.readLoose(name);
    const packed = !loose && name.startsWith("refs/") ? this.#files.packed().get(name) : undefined;
    return loose ?? (packed && { oid: packed.oid });
  }

  *list(prefix: string, onBadName: (name: string) => void): Generator<ListedRef> {
    const loose = new Set<string>();
    // Loose before packed: packing adds a ref's line before it removes the file, so none is missed.
    const names = this.#files.looseNames(prefix, (name) => {
      loose.add(name);
      onBadName(name);
    });
    for (const name of names) {
      loose.add(name);
      yield { name };
    }
    for (const [name, { oid, peeled }] of this.#files.packed()) {
      if (!name.startsWith(prefix) || loose.has(listedName(name))) continue;
      if (isFullRefName(name)) yield { name, oid, peeled };
      else onBadName(name);
    }
  }

  begin(config: Config): RefTransaction {
    return new FilesTransaction(this.#files, config);
  }

  isStorageLocked({ code, data }: GitsnapError): boolean {
    return code === "locked" && data.path === `${followSymlink(this.#files.packedPath)}.lock`;
  }

  async pack(config: Config, objects: ObjectStore): Promise<number> {
    const files = this.#files;
    const names = files.looseNames("refs/").filter(isSharedRef);
    if (names.length === 0) return 0;
    using _lock = files.lockPacked(config);
    const packed = new Map(files.packed({ fresh: true }));
    const moved = new Map<string, Oid>();
    for (const name of names) {
      const oid = files.readLoose(name)?.oid;
      if (!oid || !objects.has(oid)) continue;
      packed.set(name, { oid, peeled: (await objects.peel(oid)).oid });
      moved.set(name, oid);
    }
    if (moved.size > 0) files.writePacked(packed);
    for (const [name, oid] of moved) this.#pruneLoose(name, oid);
    return moved.size;
  }

  /** A ref that another process is changing keeps its file, which overrides the packed line. */
  #pruneLoose(name: string, packedOid: Oid): void {
    const path = this.#files.path(name);
    try {
      using _lock = LockFile.acquire(path);
      if (this.#files.readLoose(name)?.oid === packedOid) remove(path);
    } catch (error) {
      if (!hasCode(error, "locked")) throw error;
    }
    pruneDirectories(path, name);
  }

  readPseudoref(name: string): string | undefined {
    return readText(join(this.#gitDir, name));
  }

  writePseudoref(name: string, oid: Oid | null): void {
    const path = join(this.#gitDir, name);
    if (oid === null) return removeAll(path);
    // No lock: a stale one would stop the next merge or pick after it has changed the worktree.
    using file = PendingFile.create(this.#gitDir, "tmp_state_");
    file.write(`${oid}\n`).commitAs(path);
  }

  hasLog(name: string): boolean {
    return this.#files.hasLog(name);
  }

  readLog(name: string): ReflogEntry[] {
    return parseReflog(readText(this.#files.logPath(name)) ?? "", this.#hash);
  }

  loggedNames(onUnreadable: (name: string) => void): string[] {
    const names = this.#files.loggedNames((name) => name.includes("\ufffd") && onUnreadable(name));
    return [...(this.hasLog("HEAD") ? ["HEAD"] : []), ...names];
  }

  appendLog(name: string, entry: ReflogEntry): void {
    this.#files.appendLog(name, entry);
  }

  moveLog(from: string, to: string): void {
    const path = this.#files.logPath(to);
    remove(path);
    if (!this.hasLog(from)) return;
    makeDirectory(dirname(path));
    rename(this.#files.logPath(from), path);
  }

  saveLog(name: string): { restoreAs(name: string): void } {
    const content = readFile(this.#files.logPath(name));
    return {
      restoreAs: (newName) => {
        const path = this.#files.logPath(newName);
        if (content) replaceFile(path, content);
        else remove(path);
      },
    };
  }
}
