/**
 * Creates a branch and sets its upstream, with the parts in shared/refs/ that `switch` uses too.
 * branch/list.ts, branch/rename.ts and branch/delete.ts hold the other forms of `branch`.
 *
 * @module
 */
import { GitsnapError } from "../base/error.ts";
import { BRANCHES, displayRefName } from "../format/refs/name.ts";
import { upstreamOf } from "../store/config/remotes.ts";
import type { Repository } from "../store/repository.ts";
import { currentBranch, noSuchBranch } from "./shared/refs/branch_names.ts";
import {
  applyBranchPlan,
  type CreateBranchOptions,
  type CreateBranchResult,
  planBranch,
} from "./shared/refs/create_branch.ts";
import { type BranchUpstream, chooseUpstream, writeUpstream } from "./shared/refs/upstream.ts";

/** Creates a branch, without switching to it. */
export async function createBranch(
  repo: Repository,
  options: CreateBranchOptions,
): Promise<CreateBranchResult> {
  return await applyBranchPlan(repo, await planBranch(repo, options));
}

/** Options of {@linkcode setUpstream}. */
export interface SetUpstreamOptions {
  /** The short name of a local branch. By default the current one. */
  branch?: string;
  /** Such as `origin/main`, or `null` for none. */
  upstream: string | null;
}

/** What {@linkcode setUpstream} did. */
export interface SetUpstreamResult {
  /** The branch's short name. */
  name: string;
  /** Its new upstream, if it has one. */
  upstream?: BranchUpstream;
}

/** Chooses, or removes, the branch that a branch pulls from. */
export async function setUpstream(
  repo: Repository,
  options: SetUpstreamOptions,
): Promise<SetUpstreamResult> {
  const isCurrent = options.branch === undefined || options.branch === "HEAD";
  const ref = isCurrent ? currentBranch(repo) : BRANCHES + options.branch;
  const name = displayRefName(ref);
  if (options.upstream === null) {
    if (!upstreamOf(repo, ref)) {
      throw new GitsnapError("no_upstream", `the branch '${name}' has no upstream`);
    }
    repo.editConfig((config) =>
      config.unset(`branch.${name}.remote`).unset(`branch.${name}.merge`)
    );
    return { name };
  }
  if (!repo.refs.oid(ref)) throw noSuchBranch(name);
  const upstream = await chooseUpstream(repo, ref, options.upstream, true);
  if (upstream) writeUpstream(repo, name, upstream);
  return { name, upstream };
}
