/** Changes refs as git does: lock them all, compare with what was expected, and only then swap. */
import { GitsnapError, hasCode, toGitsnapError } from "../../base/error.ts";
import { parentPath } from "../../base/repo_path.ts";
import type { Oid } from "../../format/hash.ts";
import type { PackedRef } from "../../format/refs/packed_refs.ts";
import { checkRefName } from "../../format/refs/name.ts";
import { lstat, remove, removeEmptyTree } from "../../system/files.ts";
import { LockFile } from "../../system/pending_file.ts";
import { Presence } from "../../system/presence.ts";
import { hasHook, requireHookApproval, runHook } from "../hooks/hooks.ts";
import { refuseFileInPath, refuseNameConflicts, refuseUnopenable } from "./conflicts.ts";
import { isPackedRefsLocked, lockPackedRefs, pruneDirectories, writePackedRefs } from "./files.ts";
import { appendReflog, checkReflogSettings } from "./reflog.ts";
import { isSharedRef, type RefValue } from "./refs.ts";
import type { Repository } from "../repository.ts";

export interface RefUpdate {
  name: string;
  /** An id; `{ target }` to make the ref symbolic; or `null` to delete it and its log. */
  to: Oid | { target: string } | null;
  /** Fails with `ref_moved` unless the ref leads to this now. `null` means that it must not exist. */
  expected?: Oid | null;
  /** Change this very ref even when it is symbolic, as when HEAD is detached. */
  noFollow?: boolean;
  /** The reflog message. */
  reason: string;
  /** Start a reflog even where `core.logAllRefUpdates` would not. */
  forceLog?: boolean;
}

interface Change extends RefUpdate {
  lock: LockFile;
  /** What its own file holds, if it has one. */
  loose: RefValue | undefined;
  from: Oid | undefined;
  /** The symbolic refs that lead here, whose logs record the change too. */
  via: string[];
}

const HOOK = "reference-transaction";

/** From this many on, new values go into `packed-refs`: one fsync instead of one for each. */
const PACKING_THRESHOLD = 64;

/**
 * Makes all the updates or, if one cannot be made, none. `first` is the work that goes with them,
 * such as moving the files: it runs once they are known to be possible, and before they are made.
 */
export async function updateRefs(
  repo: Repository,
  updates: readonly RefUpdate[],
  first?: () => Promise<void>,
): Promise<void> {
  if (first) checkRefUpdates(repo, updates);
  const asked = hasHook(repo, HOOK) && describeForHook(repo, updates);
  // Only a hook's veto is worth holding the locks for: a kill during long work would leave them.
  if (first && !asked) await first();
  const toPack = await chooseRefsToPack(repo, updates);
  if (asked) await requireHookApproval(repo, HOOK, { args: ["preparing"], input: asked });
  using locks = new DisposableStack();
  const changes = prepare(repo, updates, locks);
  const input = asked && describeForHook(repo, changes);
  if (!input) return commit(repo, changes, toPack, locks);
  let state = "aborted";
  try {
    await requireHookApproval(repo, HOOK, { args: ["prepared"], input });
    await first?.();
    commit(repo, changes, toPack, locks);
    state = "committed";
  } finally {
    locks.dispose();
    await runHook(repo, HOOK, { args: [state], input });
  }
}

/** Fails as `updateRefs` would now, but for a hook's veto, and changes nothing. */
export function checkRefUpdates(repo: Repository, updates: readonly RefUpdate[]): void {
  using locks = new DisposableStack();
  prepare(repo, updates, locks);
  if (updates.some(({ to }) => to === null)) locks.use(lockPackedRefs(repo));
  checkReflogSettings(repo);
}

/** As `checkRefUpdates`, for HEAD, its branch and `others`, before their new values are known. */
export function checkHeadCanMove(repo: Repository, ...others: (string | undefined)[]): void {
  const names = new Set(
    ["HEAD", repo.refs.head().branch, ...others].filter((it) => it !== undefined),
  );
  const update = { to: repo.hash.zeroOid, noFollow: true, reason: "" };
  checkRefUpdates(repo, Array.from(names, (name) => ({ name, ...update })));
}

function prepare(
  repo: Repository,
  updates: readonly RefUpdate[],
  locks: DisposableStack,
): Change[] {
  const files = new Presence();
  const changes = compare(repo, lockAll(repo, updates, locks, files));
  refuseUnopenable(repo.refs, changes.map(({ name }) => name));
  const created = changes.filter(({ from, to }) => !from && to !== null);
  refuseNameConflicts(repo.refs, new Set(created.map(({ name }) => name)), files);
  return changes;
}

/** A line for each ref that gets an id or loses one. As in git, "old" is what was expected. */
function describeForHook(
  { hash: { zeroOid } }: Repository,
  changes: readonly (RefUpdate & { via?: string[] })[],
): string {
  return changes.flatMap(({ name, via = [], expected, to }) =>
    to !== null && typeof to !== "string"
      ? []
      : [...via, name].map((ref) => `${expected ?? zeroOid} ${to ?? zeroOid} ${ref}\n`)
  ).join("");
}

/** Swaps the new values in, and releases `locks`. */
function commit(
  repo: Repository,
  changes: readonly Change[],
  toPack: ReadonlyMap<string, PackedRef>,
  locks: DisposableStack,
): void {
  const { refs } = repo;
  const isPacked = ({ name, to }: Change) => typeof to === "string" && toPack.has(name);
  const leavesLoose = (change: Change) => change.to === null || isPacked(change);
  for (const change of changes) {
    if (!leavesLoose(change)) writeNewValue(change, refs.path(change.name));
  }
  // A deletion holds this lock even for a ref that is not packed, lest it be packed meanwhile.
  if (changes.some(leavesLoose)) {
    locks.use(lockPackedRefs(repo));
    rewritePackedRefs(repo, changes.filter(leavesLoose), toPack);
  }
  const logs = new Presence();
  for (const change of changes) {
    if (change.to === null) removeRefFile(refs.logPath(change.name), change.name);
    else logChange(repo, change, logs);
    if (!leavesLoose(change)) change.lock.commit();
    else if (change.loose) remove(refs.path(change.name));
  }
  locks.dispose();
  repo.hasChanged = true;
  const onePerDirectory = new Map(
    changes.filter(leavesLoose).map(({ name }) => [parentPath(name), name]),
  );
  for (const name of onePerDirectory.values()) pruneDirectories(refs.path(name), name);
}

/** Makes as many of the updates as can be made, and returns by name why the others could not. */
export async function updateEachRef(
  repo: Repository,
  updates: readonly RefUpdate[],
): Promise<Map<string, GitsnapError>> {
  const failures = new Map<string, GitsnapError>();
  // Deletions come first, since a new name may need the place of an old one.
  const batches = [
    updates.filter(({ to }) => to === null),
    updates.filter(({ to }) => to !== null),
  ];
  for (let batch; (batch = batches.shift());) {
    try {
      if (batch.length > 0) await updateRefs(repo, batch);
    } catch (thrown) {
      const error = toGitsnapError(thrown);
      if (hasCode(error, "aborted", "internal", "missing_permission")) throw thrown;
      const half = batch.length >> 1;
      const stopsAll = batch[0].to === null && isPackedRefsLocked(repo, error);
      if (half > 0 && !stopsAll) batches.unshift(batch.slice(0, half), batch.slice(half));
      else for (const { name } of batch) failures.set(name, error);
    }
  }
  return failures;
}

async function chooseRefsToPack(
  { objects }: Repository,
  updates: readonly RefUpdate[],
): Promise<Map<string, PackedRef>> {
  const toPack = new Map<string, PackedRef>();
  const peeled = new Map<Oid, Oid>();
  for (const { name, to } of updates) {
    // Deno cannot make a file whose name is not UTF-8, so such a ref can only be packed.
    if (updates.length < PACKING_THRESHOLD && name.isWellFormed()) continue;
    if (typeof to !== "string" || !isSharedRef(name)) continue;
    if (!peeled.has(to)) peeled.set(to, (await objects.peel(to)).oid);
    toPack.set(name, { oid: to, peeled: peeled.get(to) });
  }
  return toPack;
}

function lockAll(
  { refs, config }: Repository,
  updates: readonly RefUpdate[],
  locks: DisposableStack,
  files: Presence,
): Omit<Change, "from">[] {
  const patience = config.integer("core.filesRefLockTimeout") ?? 100;
  const held = new Map<string, LockFile>();
  const directories = new Set<string>();
  const lock = (name: string) => {
    if (held.has(name)) return held.get(name)!;
    if (!directories.has(parentPath(name))) refuseFileInPath(refs, checkRefName(name));
    directories.add(parentPath(name));
    const file = locks.use(LockFile.acquire(refs.path(name), patience));
    // A large update would run out of descriptors; a lock that gets content is opened again.
    file.close();
    held.set(name, file);
    return file;
  };
  const headTarget = refs.read("HEAD")?.target;
  const updatesHead = updates.some(({ name }) => name === "HEAD");
  const changed = new Set<string>();

  for (const { name } of updates) lock(name);
  return updates.map((update) => {
    const follows = !update.noFollow && (update.to === null || typeof update.to === "string");
    const via: string[] = [];
    let { name } = update;
    let loose = files.isPossible(refs.path(name)) ? refs.readLoose(name) : undefined;
    if (follows && loose?.target) {
      via.push(name);
      lock(name = refs.resolve(name).name);
      loose = refs.readLoose(name);
    }
    if (name === headTarget && !updatesHead) via.push("HEAD");
    if (changed.has(name)) {
      throw new GitsnapError("invalid_argument", `'${name}' would be updated twice at once`);
    }
    changed.add(name);
    return { ...update, name, loose, via, lock: lock(name) };
  });
}

/** With every lock held, one look at `packed-refs` serves all the refs. */
function compare({ refs }: Repository, locked: readonly Omit<Change, "from">[]): Change[] {
  const packed = locked.every(({ loose }) => loose) ? undefined : refs.packed();
  return locked.map((change) => {
    const { name, loose, expected } = change;
    const from = loose?.target ? refs.oid(loose.target) : (loose ?? packed?.get(name))?.oid;
    if (expected !== undefined && expected !== (from ?? null)) throw refMoved(name, from, expected);
    return { ...change, from };
  });
}

function refMoved(name: string, actual: Oid | undefined, expected: Oid | null): GitsnapError {
  const state = actual ? `is at ${actual}` : "does not exist";
  const message = expected ? `${state} but was expected at ${expected}` : "already exists";
  return new GitsnapError("ref_moved", `cannot update '${name}': it ${message}`, {
    hint: "Another process may have changed it. Look at it again, then retry.",
    data: { ref: name, actual, expected },
  });
}

function writeNewValue({ lock, to }: Change, path: string): void {
  lock.reopen().write(typeof to === "string" ? `${to}\n` : `ref: ${checkRefName(to!.target)}\n`);
  lock.seal();
  // Deleted refs can leave empty directories where this one's file must go.
  removeEmptyTree(path);
}

/** The caller holds the lock, and keeps it until the loose files are gone. */
function rewritePackedRefs(
  { refs }: Repository,
  changes: readonly Change[],
  toPack: ReadonlyMap<string, PackedRef>,
): void {
  const packed = new Map(refs.packed({ fresh: true }));
  if (!changes.some(({ name, to }) => to !== null || packed.has(name))) return;
  for (const { name, to } of changes) {
    if (to === null) packed.delete(name);
    else packed.set(name, toPack.get(name)!);
  }
  writePackedRefs(refs, packed);
}

function logChange(repo: Repository, change: Change, logs: Presence): void {
  const { name, loose, via, from, to, reason, forceLog } = change;
  const oid = typeof to === "string" ? to : repo.refs.oid(to!.target);
  if (oid === undefined) return;
  // As in git, a ref that stays where it is gets no entry, but the symbolic refs to it do.
  const stays = from === to && loose?.target === undefined;
  for (const logged of stays ? via : [name, ...via]) {
    const isAbsent = logged === name && !logs.isPossible(repo.refs.logPath(name));
    appendReflog(repo, logged, { from, to: oid, message: reason, create: forceLog, isAbsent });
  }
}

function removeRefFile(path: string, name: string): void {
  if (!lstat(path)?.isDirectory) remove(path);
  pruneDirectories(path, name);
}
