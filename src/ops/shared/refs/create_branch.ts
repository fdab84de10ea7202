/** Creates a branch in two steps, so that `switch -c` can check out the files between them. */
import type { Oid } from "../../../format/hash.ts";
import { displayRefName } from "../../../format/refs/name.ts";
import { resolveStartPoint } from "../../../history/revision/range.ts";
import { type RefUpdate, updateRefs } from "../../../store/refs/transaction.ts";
import type { Repository } from "../../../store/repository.ts";
import { refuseToReplace, typedBranchRef } from "./branch_names.ts";
import { type BranchUpstream, chooseUpstream, writeUpstream } from "./upstream.ts";

/** Options of {@linkcode createBranch}. */
export interface CreateBranchOptions {
  /** The short name. */
  name: string;
  /** The revision that it starts at, or `A...B` for their merge base. By default the current branch. */
  startPoint?: string;
  /** Move the branch if it exists. */
  force?: boolean;
  /** Make the start point, or its own upstream, the upstream. By default `branch.autoSetupMerge`. */
  track?: boolean | "inherit";
}

/** What {@linkcode createBranch} did. */
export interface CreateBranchResult {
  /** The short name. */
  name: string;
  /** The commit that it points to. */
  oid: Oid;
  /** Where it pointed before, if it existed. */
  previous?: Oid;
  /** The upstream that it was given. */
  upstream?: BranchUpstream;
}

/** A branch that has passed every check, and is not made yet. */
export interface BranchPlan extends CreateBranchResult {
  update: RefUpdate;
}

/** Makes every check. `mayMoveCurrent` is for a caller that updates the worktree too. */
export async function planBranch(
  repo: Repository,
  options: CreateBranchOptions & { mayMoveCurrent?: boolean },
): Promise<BranchPlan> {
  const ref = await typedBranchRef(repo, options.name);
  const previous = repo.refs.oid(ref);
  if (previous) refuseToReplace(repo, ref, options);
  const start = options.startPoint ?? displayRefName(repo.refs.head().branch ?? "HEAD");
  // The default start is the current branch, even if a tag has the same name.
  const exactStart = options.startPoint ?? repo.refs.head().branch ?? "HEAD";
  const oid = await resolveStartPoint(repo, exactStart);
  const upstream = await chooseUpstream(repo, ref, exactStart, options.track);
  const reason = `branch: ${previous ? "Reset to" : "Created from"} ${start}`;
  const update = { name: ref, to: oid, expected: previous ?? null, reason };
  return { name: displayRefName(ref), oid, previous, upstream, update };
}

export async function applyBranchPlan(
  repo: Repository,
  { update, ...result }: BranchPlan,
  whileLocked?: () => Promise<void>,
): Promise<CreateBranchResult> {
  if (result.upstream) repo.checkConfigEditable();
  await updateRefs(repo, [update], whileLocked);
  if (result.upstream) writeUpstream(repo, result.name, result.upstream);
  return result;
}
