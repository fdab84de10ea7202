/**
 * The stash is the reflog of `refs/stash`, newest first. Each entry is a commit of the tracked
 * files, whose parents are
 *
 *     1. the commit that HEAD was at
 *     2. a commit of the index
 *     3. a commit of the untracked files, if they were asked for
 *
 * @module
 */
import { GitsnapError } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { STASH_REF } from "../../format/refs/name.ts";
import { resolveCommit } from "../../history/revision/resolve.ts";
import { updateRefs } from "../../store/refs/transaction.ts";
import type { Repository } from "../../store/repository.ts";

/** Local changes that were stashed. */
export interface StashEntry {
  /** The `n` of `stash@{n}`; 0 is the newest. */
  position: number;
  /** Its commit. */
  oid: Oid;
  /** Such as `WIP on main: 1a2b3c4 Fix the parser`. */
  message: string;
}

/** Options of {@linkcode dropStash}. */
export interface DropStashOptions {
  /** A position, or a name such as `stash@{1}`. By default the newest entry. */
  stash?: number | string;
}

/** Options of {@linkcode storeStash}. */
export interface StoreStashOptions {
  /** A stash commit, as {@linkcode createStash} makes. */
  commit: string;
  /** What the list is to say of the entry. */
  message?: string;
}

export interface StashTrees {
  base: Oid;
  index: Oid;
  files: Oid;
  untracked: Oid | undefined;
}

/** The entries of the stash, newest first. */
export function listStashes({ refs }: Repository): StashEntry[] {
  const log = refs.oid(STASH_REF) ? refs.log(STASH_REF) : [];
  return log.reverse().map(({ to, message }, position) => ({ position, oid: to, message }));
}

/** Puts a stash commit at the top of the list, unless it is there, and returns that entry. */
export async function storeStash(
  repo: Repository,
  { commit, message = 'Created via "git stash store".' }: StoreStashOptions,
): Promise<StashEntry> {
  const oid = await resolveCommit(repo, commit);
  await readStashTrees(repo, oid);
  await updateRefs(repo, [{ name: STASH_REF, to: oid, reason: message, forceLog: true }]);
  return listStashes(repo).find((entry) => entry.oid === oid) ?? { position: 0, oid, message };
}

/** Removes one entry from the stash, and returns it. */
export async function dropStash(
  repo: Repository,
  options: DropStashOptions = {},
): Promise<StashEntry> {
  return await dropEntry(repo, requireEntry(repo, options.stash));
}

/** Removes every entry from the stash, and returns them. */
export async function clearStashes(repo: Repository): Promise<StashEntry[]> {
  const entries = listStashes(repo);
  const expected = repo.refs.oid(STASH_REF);
  if (expected) await updateRefs(repo, [{ name: STASH_REF, to: null, expected, reason: "" }]);
  return entries;
}

/** An entry of the list, or any other commit that has a stash's shape. */
export async function resolveStash(repo: Repository, stash?: number | string): Promise<Oid> {
  return isListed(stash) ? requireEntry(repo, stash).oid : await resolveCommit(repo, `${stash}`);
}

export function requireEntry(repo: Repository, stash?: number | string): StashEntry {
  const entries = listStashes(repo);
  const position = positionOf(stash);
  if (position !== undefined && position in entries) return entries[position];
  const problem = entries.length === 0
    ? "no stash entries found"
    : `'${stash}' is not an entry of the stash, which has ${entries.length}`;
  const code = entries.length > 0 && position !== undefined ? "bad_revision" : "not_found";
  throw new GitsnapError(code, problem, { hint: "'gitsnap stash list' shows the entries." });
}

/** Whether `stash` names a place in the list, and not just a commit. */
export function isListed(stash?: number | string): boolean {
  return positionOf(stash) !== undefined;
}

function positionOf(stash: number | string = 0): number | undefined {
  const match = /^(?:(\d{1,9})|(?:refs\/)?stash@\{(\d+)\})$/.exec(`${stash}`);
  return match ? Number(match[1] ?? match[2]) : undefined;
}

export async function readStashTrees({ objects }: Repository, oid: Oid): Promise<StashTrees> {
  const { tree, parents } = await objects.readCommit(oid);
  if (parents.length < 2) {
    throw new GitsnapError("wrong_object_type", `'${oid}' is not a stash-like commit`);
  }
  const [base, index, untracked] = await Promise.all(
    parents.slice(0, 3).map(async (parent) => (await objects.readCommit(parent)).tree),
  );
  return { base, index, files: tree, untracked };
}

/** Rewrites the log under the ref's lock, so that an entry made meanwhile is never the one to go. */
export async function dropEntry(repo: Repository, entry: StashEntry): Promise<StashEntry> {
  const { refs, hash } = repo;
  using transaction = refs.backend.begin(repo.config);
  transaction.lock(STASH_REF);
  const log = refs.log(STASH_REF);
  const [dropped] = log.splice(-1 - entry.position, 1);
  if (dropped?.to !== entry.oid) {
    throw new GitsnapError("ref_moved", "another process has changed the stash", {
      hint: "Look at 'gitsnap stash list', then drop the entry.",
    });
  }
  if (log.length === 0) {
    transaction[Symbol.dispose]();
    await updateRefs(repo, [{ name: STASH_REF, to: null, expected: entry.oid, reason: "" }]);
    return entry;
  }
  const chained = log.map((line, i) => ({ ...line, from: log[i - 1]?.to ?? hash.zeroOid }));
  transaction.commitLog(STASH_REF, chained, log.at(-1)!.to);
  return entry;
}
