/**
 * What a ref storage format (`extensions.refStorage`) must provide. A backend only stores: it
 * follows no symbolic ref, runs no hook, and does not decide what is logged.
 *
 * @module
 */
import type { GitsnapError } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import type { ReflogEntry } from "../../format/refs/reflog.ts";
import type { Config } from "../config/config.ts";
import type { ObjectStore } from "../objects/object_store.ts";

/** How a repository stores its refs: as a file for each and `packed-refs`, or in reftables. */
export type RefFormat = "files" | "reftable";

export function isRefFormat(name: string): name is RefFormat {
  return name === "files" || name === "reftable";
}

/** What a ref holds: an object's id or, for a symbolic ref, the name of another ref. */
export type RefValue = { oid: Oid; target?: undefined } | { target: string; oid?: undefined };

/** An id; `{ target }` to make the ref symbolic; or `null` to delete the ref and its reflog. */
export type NewRefValue = Oid | { target: string } | null;

export interface ListedRef {
  name: string;
  /** Absent for a symbolic ref, and wherever only `read` can tell the value. */
  oid?: Oid;
  /** What `objects.peel` would give, if that is stored with the ref. */
  peeled?: Oid;
}

export interface RefWrite {
  name: string;
  to: NewRefValue;
  /** The reflog entries that record this write, each with the ref whose log gets it. */
  logs?: readonly { name: string; entry: ReflogEntry }[];
}

/** The refs and reflogs that one worktree sees, always as they are stored now. */
export interface RefBackend {
  /** What messages call the storage of all refs, and of all reflogs, when it cannot be read. */
  readonly storageNames: { refs: string; logs: string };
  /** Whether one ref can be locked or broken while the others are not. */
  readonly storesRefsApart: boolean;

  /** The backend of another worktree of the same repository. */
  ofWorktree(gitDir: string): RefBackend;

  /** Makes the storage of a new repository, with HEAD at `branch` unless there is a HEAD. */
  initialize(branch: string): void;
  /** Stores the refs of a new clone, which nobody else knows yet, without reflogs. */
  storeInitialRefs(refs: ReadonlyMap<string, { oid: Oid; peeled?: Oid }>): void;

  /** The value of the ref with this valid name. Fails with `corrupt` for a broken ref. */
  read(name: string): RefValue | undefined;
  /** Each ref below `prefix` once, in any order. A name that cannot be used is only reported. */
  list(prefix: string, onBadName: (name: string) => void): Iterable<ListedRef>;

  /** One transaction may begin while another, on other refs, is open in this process. */
  begin(config: Config): RefTransaction;
  /** Whether `error` is about a lock that every deletion needs, so that fewer refs fare no better. */
  isStorageLocked(error: GitsnapError): boolean;
  /** `git pack-refs --all`: compacts the storage, and returns how many refs moved. */
  pack(config: Config, objects: ObjectStore): Promise<number>;

  /** The unchecked content of a pseudoref such as `CHERRY_PICK_HEAD`. */
  readPseudoref(name: string): string | undefined;
  /** Sets or deletes a pseudoref, with no reflog entry. */
  writePseudoref(name: string, oid: Oid | null): void;

  hasLog(name: string): boolean;
  /** The entries of a reflog, oldest first. */
  readLog(name: string): ReflogEntry[];
  /** The refs that have a reflog. A name that is not UTF-8 is only reported. */
  loggedNames(onUnreadable: (name: string) => void): string[];
  /** Adds an entry to a reflog, which is started if need be. */
  appendLog(name: string, entry: ReflogEntry): void;
  /** Replaces the reflog of `to` by that of `from`, if any, which is about to be deleted. */
  moveLog(from: string, to: string): void;
  /** As `moveLog`, for a ref that may be deleted before the ref that gets its reflog exists. */
  saveLog(name: string): { restoreAs(name: string): void };
}

/** Changes refs under their locks. Hold it with `using`: disposal releases the locks. */
export interface RefTransaction extends Disposable {
  /** Peels the new ids that `commit` will store peeled. Call it before `lock`, as it may be slow. */
  peel(writes: readonly RefWrite[], objects: ObjectStore): Promise<void>;
  /** Keeps other processes from changing the ref. Fails with `locked`. */
  lock(name: string): void;
  /** Takes the further locks that a deletion needs, as `commit` would. */
  lockForDeletion(): void;
  /** The values of locked refs, in the order of `names`. */
  read(names: readonly string[]): (RefValue | undefined)[];
  /** As `RefBackend.hasLog`, for many locked refs. */
  hasLog(name: string): boolean;
  /** Fails with `ref_name_conflict` unless `names` can be stored. `created` are the new ones. */
  checkNames(names: readonly string[], created: ReadonlySet<string>): void;
  /** Writes locked refs, which must have been `read` if they are deleted or peeled, and unlocks. */
  commit(writes: readonly RefWrite[]): void;
  /** In place of `commit`: replaces a locked ref's reflog and, given `oid`, its value. */
  commitLog(name: string, entries: readonly ReflogEntry[], oid?: Oid): void;
}
