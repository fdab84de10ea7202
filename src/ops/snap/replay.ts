/** Makes the user's own commits again on the remote branch's new tip. */
import { GitsnapError } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { displayRefName } from "../../format/refs/name.ts";
import { isAncestor } from "../../history/walk/ancestry.ts";
import { CommitCache, type CommitNode } from "../../history/walk/commit_cache.ts";
import { Walk } from "../../history/walk/walk.ts";
import { findPatchEquivalent } from "../shared/rewrite/patch_id.ts";
import { replayCommits } from "../shared/rewrite/replay.ts";
import { isNoMerge } from "../shared/rewrite/selection.ts";
import type { SnapJob } from "./job.ts";
import type { ReplayPlan } from "./plan.ts";

/** Replays the plan's commits on its base. Returns the new tip, and the copy of each commit. */
export async function replay(
  job: SnapJob,
  plan: ReplayPlan,
  head: Oid,
): Promise<{ tip: Oid; rewritten: Map<Oid, Oid> }> {
  const { repo, target, options: { sign, dryRun } } = job;
  const { base, commits: local } = plan;
  const commitCache = CommitCache.of(repo);
  const branch = displayRefName(target.ref);
  if (local.some(({ parents }) => parents.length > 1)) {
    const message = `'${branch}' has moved on, and a local merge commit cannot be replayed on it`;
    throw new GitsnapError("not_fast_forward", message, {
      hint: `Your commits are kept. Run ${pullCommand(job, "--no-rebase")}, then snap again.`,
    });
  }
  const ours = await unpushedCommits(job, plan, head);
  // A single root commit is a new directory; a whole history is more likely the wrong branch.
  if (ours.length > 1 && ours.some(({ parents }) => parents.length === 0)) {
    throw new GitsnapError("unrelated_histories", `'${branch}' has an unrelated history`, {
      hint: "Your commits are kept. To put files on such a branch, use 'gitsnap publish'.",
    });
  }
  const oids = ours.map(({ oid }) => oid);
  const { tip, steps, conflict } = await replayCommits(repo, oids, base, { sign });
  if (!conflict) {
    const copies = steps.filter(({ source, commit }) => commit && commit.oid !== source);
    return { tip, rewritten: new Map(copies.map(({ source, commit }) => [source, commit!.oid])) };
  }

  const [fork] = ours[0].parents;
  // A pull would also replay whatever else lies below our commits.
  const command = fork && !await isAncestor(commitCache, fork, base)
    ? `'gitsnap rebase --onto ${base} ${fork}'`
    : pullCommand(job, "--rebase");
  const detach = target.headFollows ? "" : "'gitsnap switch --detach' and ";
  const paths = steps.at(-1)!.conflicts;
  const message = `your changes conflict with those on '${branch}' in:\n\t${paths.join("\n\t")}`;
  if (dryRun) throw new GitsnapError("conflict", message, { data: { paths } });
  throw new GitsnapError("conflict", message, {
    hint: `Nothing was pushed, and your commit ${head} is kept.\n` +
      `To resolve the conflicts, run ${detach}${command}, then snap again.`,
    data: { paths, commit: head },
  });
}

/**
 * The plan's commits, less those of which the remote has or had a copy. Such copies exist where
 * HEAD did not follow an earlier snap.
 */
async function unpushedCommits(
  { repo, start }: SnapJob,
  { commits: local, base, formerTips }: ReplayPlan,
  head: Oid,
): Promise<CommitNode[]> {
  const earlier = local.filter(({ oid }) => oid !== head || head === start);
  if (earlier.length === 0) return local;
  const commitCache = CommitCache.of(repo);
  const theirs = await new Walk(commitCache, { include: [base, ...formerTips], exclude: [head] })
    .all();
  // A copy keeps its author and date, which tell it from the same change made at another time.
  const byAuthorship = async (commits: CommitNode[]) => {
    const keys = await Array.fromAsync(
      commits,
      async ({ oid }) => (await commitCache.read(oid)).author,
    );
    return Map.groupBy(commits, (_, i) => JSON.stringify(keys[i]));
  };
  const candidates = await byAuthorship(theirs.filter(isNoMerge));
  let alreadyPushed = new Set<Oid>();
  for (const [key, ours] of await byAuthorship(earlier)) {
    alreadyPushed = alreadyPushed.union(
      await findPatchEquivalent(repo, commitCache, ours, candidates.get(key) ?? []),
    );
  }
  return local.filter(({ oid }) => !alreadyPushed.has(oid));
}

function pullCommand({ target: { remote, ref } }: SnapJob, how: string): string {
  return `'gitsnap pull ${how} ${remote.name ?? "<url>"} ${displayRefName(ref)}'`;
}
