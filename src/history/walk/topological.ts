import type { Oid } from "../../format/hash.ts";
import { CommitQueue } from "./commit_queue.ts";

/**
 * Orders `commits`, given newest first, so that none comes before its children. With `"topo"` each
 * line of history stays together, the merged one first; with `"date"` the newest that may come does.
 */
export function sortTopologically<Node extends { oid: Oid; parents: readonly Oid[]; time: number }>(
  commits: readonly Node[],
  order: "topo" | "date",
): Node[] {
  const waiting = new Map(commits.map((commit) => [commit.oid, { commit, children: 0 }]));
  for (const { parents } of commits) {
    for (const oid of parents) {
      const parent = waiting.get(oid);
      if (parent) parent.children++;
    }
  }
  const tips = commits.filter(({ oid }) => waiting.get(oid)!.children === 0);
  const ready = order === "topo" ? [] as Node[] : new CommitQueue<Node>();
  for (const tip of order === "topo" ? tips.reverse() : tips) ready.push(tip);

  const sorted: Node[] = [];
  for (let commit; (commit = ready.pop());) {
    sorted.push(commit);
    for (const oid of commit.parents) {
      const parent = waiting.get(oid);
      if (parent && --parent.children === 0) ready.push(parent.commit);
    }
  }
  return sorted;
}
