/** Shows a snap's files to its `Inspection`. */
import type { Oid } from "../../format/hash.ts";
import { type Change, diffTrees } from "../../history/diff/trees.ts";
import { treeOf } from "../../history/tree/files.ts";
import { readIndex } from "../../store/index/io.ts";
import { readShallow } from "../../store/shallow.ts";
import { Attributes } from "../../worktree/rules/attributes.ts";
import type { SnapJob } from "./job.ts";
import { commitsBeyond } from "./plan.ts";

/** Under `strict`, refuses what is staged, so that it never gets into a commit. */
export async function inspectStaged(job: SnapJob, changes: readonly Change[]): Promise<void> {
  await inspect(job, changes);
  job.inspection.enforce("Nothing was committed. Ignore or remove these, or leave --strict out.");
}

/**
 * Inspects each commit of `tip` beyond `known`, since a file that a later commit deletes is sent
 * all the same.
 */
export async function inspectCommits(job: SnapJob, tip: Oid, known: readonly Oid[]): Promise<void> {
  const { repo, inspection, committed } = job;
  const changes: Change[][] = [];
  // A shallow commit came from a remote, and without its parents all its files would look new.
  const commits = await commitsBeyond(repo, tip, [...known, ...readShallow(repo)]);
  for (const { oid, tree, parents: [first, ...others] } of commits) {
    const since = async (parent: Oid) => diffTrees(repo.objects, await treeOf(repo, parent), tree);
    let own = oid === committed?.oid ? committed.changes : await since(first);
    for (const parent of others) {
      const differing = new Set((await since(parent)).map(({ path }) => path));
      own = own.filter(({ path }) => differing.has(path));
    }
    changes.push(own);
  }
  await inspect(job, changes.flat());
  inspection.enforce(
    "These are in commits that are not pushed yet. Take them out, as with 'gitsnap reset " +
      "<last pushed commit>', or leave --strict out.",
  );
}

async function inspect(
  { repo, inspection, staged }: SnapJob,
  changes: readonly Change[],
): Promise<void> {
  if (changes.length === 0) return;
  const index = staged ?? await readIndex(repo);
  const attributes = Attributes.inRepository(repo, index);
  // Decoding every entry in one pass is quicker than looking up a large share of them.
  const sizes = changes.length * 16 > index.table.length
    ? new Map(index.entries.map(({ oid, stat }) => [oid, stat.size]))
    : undefined;
  await inspection.inspect(repo.objects, changes, {
    sizeOf: (oid) => sizes?.get(oid),
    isInLfs: async (path) => (await attributes.of(path)).get("filter") === "lfs",
  });
}
