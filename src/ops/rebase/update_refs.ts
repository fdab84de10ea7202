/**
 * `rebase.updateRefs`: other branches follow the commits that they point to. Each has an
 * `update-ref` step after its commit, and three lines in the file `update-refs`: its name, where it
 * was, and where it is to go, or zeros until its step is done. All move when the rebase ends.
 *
 * @module
 */
import { hasCode } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { BRANCHES } from "../../format/refs/name.ts";
import { updateRefs } from "../../store/refs/transaction.ts";
import type { Repository } from "../../store/repository.ts";
import { branchesInUse, listWorktrees } from "../../store/worktrees.ts";
import type { CommitItem, TodoItem } from "../shared/rewrite/todo.ts";
import { readFile, removeFiles, writeFiles } from "./state.ts";

interface RefMove {
  name: string;
  from: Oid;
  to: Oid;
}

/** Adds the steps to `picks`, for each branch that is not checked out, and starts the file. */
export function planRefUpdates(
  repo: Repository,
  picks: readonly CommitItem[],
  rebased: string | undefined,
): TodoItem[] {
  const inUse = branchesInUse(listWorktrees(repo));
  const picked = new Set(picks.map(({ oid }) => oid));
  const branches = repo.refs.list(BRANCHES).filter(({ name, oid, target }) =>
    picked.has(oid) && !target && name !== rebased && !inUse.has(name)
  );
  writeMoves(repo, branches.map(({ name, oid }) => ({ name, from: oid, to: repo.hash.zeroOid })));
  const byCommit = Map.groupBy(branches.toReversed(), ({ oid }) => oid);
  return picks.flatMap((pick) => [
    pick,
    ...(byCommit.get(pick.oid) ?? []).map(({ name }): TodoItem => ({
      command: "update-ref",
      text: name,
    })),
  ]);
}

/** Follows an edited list: a ref that has lost its step stays, and one that has gained a step moves. */
export function syncRefUpdates(repo: Repository, todo: readonly TodoItem[]): void {
  const { zeroOid } = repo.hash;
  const listed = new Set(
    todo.filter(({ command }) => command === "update-ref").map(({ text }) => text),
  );
  const kept = readMoves(repo).filter(({ name, to }) => listed.has(name) || to !== zeroOid);
  const added = [...listed.difference(new Set(kept.map(({ name }) => name)))]
    .map((name) => ({ name, from: repo.refs.oid(name) ?? zeroOid, to: zeroOid }));
  writeMoves(repo, [...kept, ...added]);
}

export function recordRefTargets(repo: Repository, targets: ReadonlyMap<string, Oid>): void {
  if (targets.size === 0) return;
  writeMoves(
    repo,
    readMoves(repo).map((move) => ({ ...move, to: targets.get(move.name) ?? move.to })),
  );
}

/** Moves the branches, and returns their names. One that has moved meanwhile stays. */
export async function applyRefUpdates(repo: Repository): Promise<string[]> {
  const moved: string[] = [];
  for (const { name, from, to } of readMoves(repo)) {
    if (to === repo.hash.zeroOid) continue;
    try {
      // After an interruption, the branch may be there already.
      const expected = repo.refs.oid(name) === to ? to : from === repo.hash.zeroOid ? null : from;
      await updateRefs(repo, [{ name, to, expected, reason: "rewritten during rebase" }]);
      moved.push(name);
    } catch (error) {
      if (!hasCode(error, "ref_moved", "locked", "ref_name_conflict")) throw error;
      repo.context.notice("warning", `${name} was not moved to ${to}: ${error.message}`);
    }
  }
  return moved;
}

function readMoves(repo: Repository): RefMove[] {
  const text = readFile(repo, "update-refs") ?? "";
  return [...text.matchAll(/(.+)\n(.+)\n(.+)\n/g)].map(([, name, from, to]) => ({
    name,
    from,
    to,
  }));
}

function writeMoves(repo: Repository, moves: readonly RefMove[]): void {
  const text = moves.map(({ name, from, to }) => `${name}\n${from}\n${to}\n`).join("");
  if (text) writeFiles(repo, { "update-refs": text });
  else removeFiles(repo, "update-refs");
}
