/** Changes refs as git does: lock them all, compare with what was expected, and only then write. */
import { GitsnapError, hasCode, toGitsnapError } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { hasHook, requireHookApproval, runHook } from "../hooks/hooks.ts";
import type { Repository } from "../repository.ts";
import type { NewRefValue, RefTransaction, RefValue, RefWrite } from "./backend.ts";
import { checkReflogSettings, reflogEntry, startsReflog } from "./reflog.ts";

export interface RefUpdate {
  name: string;
  to: NewRefValue;
  /** Fails with `ref_moved` unless the ref leads to this now. `null` means that it must not exist. */
  expected?: Oid | null;
  /** Change this very ref even when it is symbolic, as when HEAD is detached. */
  noFollow?: boolean;
  /** The reflog message. */
  reason: string;
  /** Start a reflog even where `core.logAllRefUpdates` would not. */
  forceLog?: boolean;
  /** Only lock the ref and compare it with `expected`. `to` is `null`, and is not written. */
  isCheckOnly?: boolean;
}

/** An update whose ref is locked. Its `name` is the ref to write, after symbolic refs. */
interface LockedUpdate extends RefUpdate {
  /** What the ref holds before the update. */
  current: RefValue | undefined;
  /** The symbolic refs that lead to this ref, whose reflogs record the change too. */
  via: string[];
}

interface PreparedUpdate extends LockedUpdate {
  /** The id that the ref leads to before the update. */
  from: Oid | undefined;
}

const HOOK = "reference-transaction";

/**
 * Makes all the updates or, if one cannot be made, none. `beforeCommit` is the work that goes with
 * them, such as a checkout: it runs once the updates are known to be possible and,
 * with `holdsLocks`, while they cannot stop being so.
 */
export async function updateRefs(
  repo: Repository,
  updates: readonly RefUpdate[],
  beforeCommit?: () => Promise<void>,
  { holdsLocks = false } = {},
): Promise<void> {
  if (beforeCommit) checkRefUpdates(repo, updates);
  const proposal = hasHook(repo, HOOK) && describeForHook(repo, updates);
  // Only a hook's veto is worth holding the locks for: a kill during long work would leave them.
  if (beforeCommit && !proposal && !holdsLocks) await beforeCommit();
  using transaction = repo.refs.backend.begin(repo.config);
  await transaction.peel(updates, repo.objects);
  if (proposal) await requireHookApproval(repo, HOOK, { args: ["preparing"], input: proposal });
  const prepared = prepare(repo, transaction, updates);
  const input = proposal && describeForHook(repo, prepared);
  if (!input) {
    if (beforeCommit && holdsLocks) await beforeCommit();
    return commit(repo, transaction, prepared);
  }
  let state = "aborted";
  try {
    await requireHookApproval(repo, HOOK, { args: ["prepared"], input });
    await beforeCommit?.();
    commit(repo, transaction, prepared);
    state = "committed";
  } finally {
    transaction[Symbol.dispose]();
    await runHook(repo, HOOK, { args: [state], input });
  }
}

/** Fails as `updateRefs` would now, but for a hook's veto, and changes nothing. */
export function checkRefUpdates(repo: Repository, updates: readonly RefUpdate[]): void {
  using transaction = repo.refs.backend.begin(repo.config);
  prepare(repo, transaction, updates);
  if (updates.some(({ to }) => to === null)) transaction.lockForDeletion();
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
      const { backend } = repo.refs;
      const stopsAll = (batch[0].to === null || !backend.storesRefsApart) &&
        backend.isStorageLocked(error);
      if (half > 0 && !stopsAll) batches.unshift(batch.slice(0, half), batch.slice(half));
      else for (const { name } of batch) failures.set(name, error);
    }
  }
  return failures;
}

function prepare(
  repo: Repository,
  transaction: RefTransaction,
  updates: readonly RefUpdate[],
): PreparedUpdate[] {
  const prepared = lockAll(repo, transaction, updates).map((update) => {
    const { name, current, expected } = update;
    const from = current?.target ? repo.refs.oid(current.target) : current?.oid;
    if (expected !== undefined && expected !== (from ?? null)) throw refMoved(name, from, expected);
    return { ...update, from };
  });
  const created = prepared.filter(({ from, to }) => !from && to !== null).map(({ name }) => name);
  transaction.checkNames(prepared.map(({ name }) => name), new Set(created));
  return prepared;
}

function lockAll(
  { refs }: Repository,
  transaction: RefTransaction,
  updates: readonly RefUpdate[],
): LockedUpdate[] {
  const headTarget = refs.read("HEAD")?.target;
  const names = updates.map(({ name }) => name);
  const updatesHead = names.includes("HEAD");
  const updated = new Set<string>();

  for (const name of names) transaction.lock(name);
  const values = transaction.read(names);
  return updates.map((update, i) => {
    const follows = !update.noFollow && (update.to === null || typeof update.to === "string");
    const via: string[] = [];
    let { name } = update;
    let current = values[i];
    if (follows && current?.target) {
      via.push(name);
      name = refs.resolve(name).name;
      transaction.lock(name);
      [current] = transaction.read([name]);
    }
    if (name === headTarget && !updatesHead) via.push("HEAD");
    if (updated.has(name)) {
      throw new GitsnapError("invalid_argument", `'${name}' would be updated twice at once`);
    }
    updated.add(name);
    return { ...update, name, current, via };
  });
}

/** Writes the updates with their reflog entries, and releases the locks. */
function commit(
  repo: Repository,
  transaction: RefTransaction,
  updates: readonly PreparedUpdate[],
): void {
  // A symbolic ref may be pointed at a ref that an earlier one of these updates sets.
  const newOids = new Map<string, Oid | undefined>();
  const oidOf = (name: string) => newOids.has(name) ? newOids.get(name) : repo.refs.oid(name);
  const writes = updates.filter(({ isCheckOnly }) => !isCheckOnly);
  transaction.commit(writes.map(({ name, current, via, from, to, reason, forceLog }): RefWrite => {
    const oid = typeof to === "string" ? to : to ? oidOf(to.target) : undefined;
    for (const ref of [name, ...via]) newOids.set(ref, oid);
    if (oid === undefined) return { name, to };
    // As in git, a ref that stays where it is gets no entry, but the symbolic refs to it do.
    const stays = from === to && current?.target === undefined;
    const logs = (stays ? via : [name, ...via])
      .filter((name) => forceLog || startsReflog(repo, name) || transaction.hasLog(name))
      .map((name) => ({ name, entry: reflogEntry(repo, { from, to: oid, message: reason }) }));
    return { name, to, logs };
  }));
  repo.hasChanged = true;
}

/** A line for each ref that gets an id or loses one. As in git, "old" is what was expected. */
function describeForHook(
  { hash: { zeroOid } }: Repository,
  updates: readonly (RefUpdate & { via?: string[] })[],
): string {
  return updates.flatMap(({ name, via = [], expected, to }) =>
    to !== null && typeof to !== "string"
      ? []
      : [...via, name].map((ref) => `${expected ?? zeroOid} ${to ?? zeroOid} ${ref}\n`)
  ).join("");
}

function refMoved(name: string, actual: Oid | undefined, expected: Oid | null): GitsnapError {
  const state = actual ? `is at ${actual}` : "does not exist";
  const message = expected ? `${state} but was expected at ${expected}` : "already exists";
  return new GitsnapError("ref_moved", `cannot update '${name}': it ${message}`, {
    hint: "Another process may have changed it. Look at it again, then retry.",
    data: { ref: name, actual, expected },
  });
}
