/** The steps of a snap, in a repository that exists. */
import { toGitsnapError } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { displayRefName } from "../../format/refs/name.ts";
import { type Change, diffTrees } from "../../history/diff/trees.ts";
import { treeOf } from "../../history/tree/files.ts";
import { readIndex } from "../../store/index/io.ts";
import { updateRefs } from "../../store/refs/transaction.ts";
import type { Repository } from "../../store/repository.ts";
import { useLfsSource } from "../shared/lfs/source.ts";
import { Inspection } from "../shared/push/inspection.ts";
import { checkOptions, checkRepository } from "./checks.ts";
import { commitStaged } from "./commit.ts";
import type { SnapJob } from "./job.ts";
import { pushWithRetries } from "./push.ts";
import { findStaleSubmodules, stage, warnOfStaleSubmodules } from "./stage.ts";
import { pushFollowingTags } from "./follow_tags.ts";
import { chooseTarget } from "./target.ts";
import type { SnapOptions, SnapResult } from "./types.ts";

/** For a dry run, `repo` is a `scratchRepository`, and `start` may stand in for its HEAD. */
export async function runSnap(
  repo: Repository,
  options: SnapOptions,
  start: Oid | undefined = repo.refs.head().oid,
): Promise<SnapResult> {
  const { dryRun } = options;
  const index = await checkRepository(repo);
  const tag = checkOptions(repo, options);
  const target = chooseTarget(repo, options);
  const followsTags = repo.config.boolean("push.followTags") && !dryRun;
  const inspection = new Inspection(repo.context, options);
  const job: SnapJob = { repo, target, options, start, tag, inspection };
  if (dryRun) job.options = { ...options, sign: false };

  const stale = await findStaleSubmodules(repo, index);
  await stage(job, stale);
  const head = await commitStaged(job, index);
  // A hook may have staged more, or less, so the commit itself is compared.
  const changes = await diffTrees(
    repo.objects,
    await treeOf(repo, start),
    await treeOf(repo, head),
  );
  if (head && head !== start) job.committed = { oid: head, changes };

  const pushed = await pushWithRetries(job, head);
  const { changed, tip, commits, attempts } = pushed;
  const hasMoved = pushed.movesHead && !dryRun && await moveHeadToTip(job, head!, tip!);
  const tags = [
    ...pushed.hasTagged ? [displayRefName(tag!)] : [],
    ...changed && followsTags
      ? await pushFollowingTags(job, { ...pushed, movesHead: hasMoved })
      : [],
  ];
  warnOfStaleSubmodules(
    repo,
    hasMoved ? await findStaleSubmodules(repo, await readIndex(repo)) : stale,
  );
  const pathsOf = (test: (change: Change) => unknown) => changes.filter(test).map((c) => c.path);
  return {
    changed,
    commit: dryRun && changed ? null : tip ?? null,
    branch: displayRefName(target.ref),
    added: pathsOf(({ before }) => !before),
    modified: pathsOf(({ before, after }) => before && after),
    deleted: pathsOf(({ after }) => !after),
    attempts,
    previous: pushed.previous ?? null,
    commits: dryRun ? [] : commits,
    ...tags.length > 0 && { tags },
    ...inspection.result,
  };
}

/** Moves HEAD and the worktree to the pushed tip. A failure is only a warning: the push stands. */
async function moveHeadToTip(job: SnapJob, head: Oid, tip: Oid): Promise<boolean> {
  const { repo, options, target: { remote, url } } = job;
  const { username, password } = options;
  try {
    using _source = useLfsSource(repo, { remote: remote.name ?? url, url, username, password });
    const [from, to] = [await treeOf(repo, head), await treeOf(repo, tip)];
    const { updateWorktree } = await import("../shared/update_worktree.ts");
    // In a directory that was no clone, an ignored file is not a build product of the remote's.
    await updateWorktree(repo, { from, to, protectsIgnored: options.init });
    await updateRefs(repo, [
      { name: "ORIG_HEAD", to: head, reason: "updating ORIG_HEAD" },
      { name: "HEAD", to: tip, expected: head, reason: "snap: replayed on the remote's branch" },
    ]);
    return true;
  } catch (error) {
    const { message } = toGitsnapError(error);
    const warning = `the remote has your commits, but HEAD stays behind it: ${message}\n` +
      "Catch up with 'gitsnap pull --rebase --autostash'.";
    repo.context.notice("warning", warning);
    return false;
  }
}
