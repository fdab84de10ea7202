/** How commits are related. Every id here is a commit's: peel tags first. */
import type { Oid } from "../../format/hash.ts";
import type { CommitCache, CommitNode } from "./commit_cache.ts";
import { CommitQueue } from "./commit_queue.ts";
import { Walk } from "./walk.ts";

const FROM_ONE = 1;
const FROM_OTHERS = 2;
const FROM_BOTH = FROM_ONE | FROM_OTHERS;
/** An ancestor of a common ancestor, and so of no more interest. */
const BELOW_COMMON = 4;

/** The best common ancestors of `one` and a merge of `others`, newest first. */
export async function mergeBases(
  commitCache: CommitCache,
  one: Oid,
  others: Oid | readonly Oid[],
): Promise<Oid[]> {
  const { common } = await markAncestors(commitCache, one, [others].flat());
  return independentCommits(
    commitCache,
    common.sort((a, b) => b.time - a.time).map(({ oid }) => oid),
  );
}

/** Whether `ancestor` is `descendant` or comes before it. Exact, whatever the clocks said. */
export async function isAncestor(
  commitCache: CommitCache,
  ancestor: Oid,
  descendant: Oid | readonly Oid[],
): Promise<boolean> {
  const { marks } = await markAncestors(commitCache, ancestor, [descendant].flat());
  return (marks.get(ancestor)! & FROM_OTHERS) !== 0;
}

/** Those of `oids` that no other one reaches, each once. */
export async function independentCommits(
  commitCache: CommitCache,
  oids: readonly Oid[],
): Promise<Oid[]> {
  const kept = new Set(oids);
  for (const oid of kept) {
    const others = [...kept].filter((other) => other !== oid);
    if (others.length > 0 && await isAncestor(commitCache, oid, others)) kept.delete(oid);
  }
  return [...kept];
}

/** How many commits only `ours` has, and how many only `theirs`. */
export async function aheadBehind(
  commitCache: CommitCache,
  ours: Oid,
  theirs: Oid,
): Promise<{ ahead: number; behind: number }> {
  const count = async (tip: Oid, other: Oid) =>
    tip === other
      ? 0
      : (await new Walk(commitCache, { include: [tip], exclude: [other] }).all()).length;
  return { ahead: await count(ours, theirs), behind: await count(theirs, ours) };
}

/**
 * Hands a mark down from each side until only ancestors of common commits are left to visit.
 * A commit is visited again when it gains a mark, so dates decide only how soon this ends.
 */
async function markAncestors(
  commitCache: CommitCache,
  one: Oid,
  others: readonly Oid[],
): Promise<{ marks: Map<Oid, number>; common: CommitNode[] }> {
  const marks = new Map<Oid, number>();
  const queue = new CommitQueue<CommitNode>();
  const open = new Set<Oid>();
  const common = new Set<CommitNode>();

  async function add(oid: Oid, mark: number): Promise<void> {
    const before = marks.get(oid) ?? 0;
    if ((before | mark) === before) return;
    marks.set(oid, before | mark);
    queue.push(await commitCache.node(oid));
    if ((before | mark) & BELOW_COMMON) open.delete(oid);
    else open.add(oid);
  }

  await add(one, FROM_ONE);
  for (const oid of others) await add(oid, FROM_OTHERS);
  while (open.size > 0) {
    const commit = queue.pop()!;
    open.delete(commit.oid);
    let mark = marks.get(commit.oid)!;
    if (mark === FROM_BOTH) {
      common.add(commit);
      mark |= BELOW_COMMON;
    }
    for (const parent of commit.parents) await add(parent, mark);
  }
  return { marks, common: [...common].filter(({ oid }) => marks.get(oid) === FROM_BOTH) };
}
