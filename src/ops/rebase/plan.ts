/** Reads what a new rebase is asked to do. */
import { unsupported } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { BRANCHES } from "../../format/refs/name.ts";
import { mergeBases } from "../../history/walk/ancestry.ts";
import { resolveStartPoint } from "../../history/revision/range.ts";
import { CommitCache } from "../../history/walk/commit_cache.ts";
import { expandDash, expandRefShorthand, matchingRefs } from "../../history/revision/ref_lookup.ts";
import { resolveCommit } from "../../history/revision/resolve.ts";
import type { Repository } from "../../store/repository.ts";
import { refuseBranchUsedElsewhere } from "../../store/worktrees.ts";
import { findForkPoint, selectCommits, type Selection } from "../shared/rewrite/selection.ts";
import type { Rebase } from "./state.ts";
import type { RebaseOptions } from "./types.ts";

export interface RebasePlan extends Rebase, Selection {
  upstreamName: string;
  ontoName: string;
  isUpToDate: boolean;
}

export async function planRebase(repo: Repository, options: RebaseOptions): Promise<RebasePlan> {
  const commitCache = CommitCache.of(repo);
  const upstreamName = options.upstream === undefined
    ? await expandRefShorthand(repo, "@{upstream}")
    : expandDash(options.upstream);
  const upstream = await resolveCommit(repo, upstreamName);
  const onto = options.onto === undefined ? upstream : await resolveStartPoint(repo, options.onto);
  const branch = chooseBranch(repo, options.branch);
  const head = await resolveCommit(repo, branch ?? options.branch ?? "HEAD");

  const usesForkPoint = options.forkPoint ??
    (options.upstream === undefined && (repo.config.boolean("rebase.forkPoint") ?? true));
  const [ref] = usesForkPoint
    ? matchingRefs(repo, await expandRefShorthand(repo, upstreamName))
    : [];
  const forkPoint = ref && await findForkPoint(repo, commitCache, ref.target ?? ref.name, head);
  const selection = await selectCommits(repo, commitCache, { head, upstream, forkPoint });
  const meetsAtOnto = async (other: Oid) =>
    `${await mergeBases(commitCache, other, head)}` === onto;
  const mode = selection.hasMerges && (options.rebaseMerges ?? configuredMergeMode(repo));
  // Where merges are kept, a branch that is on its base already stays as it is.
  const isUpToDate = !options.force && (!selection.hasMerges || mode === true) &&
    (forkPoint ?? onto) === onto && await meetsAtOnto(onto) && await meetsAtOnto(upstream);
  if (mode && !isUpToDate) {
    throw unsupported(
      "making a branch's merges anew (rebase.rebaseMerges, pull.rebase=merges)",
      "Use git, or drop the merges with 'gitsnap rebase --no-rebase-merges'.",
    );
  }
  const ontoName = options.onto ?? upstreamName;
  return { branch, original: head, onto, upstreamName, ontoName, isUpToDate, ...selection };
}

function configuredMergeMode({ config }: Repository): boolean | "rebase-cousins" {
  const modes = ["true", "false", "rebase-cousins", "no-rebase-cousins"] as const;
  const mode = config.choice("rebase.rebaseMerges", modes) ?? "false";
  return mode === "rebase-cousins" ? mode : mode !== "false";
}

/** A name that is no local branch is a commit, to be rebased on a detached HEAD. */
function chooseBranch(repo: Repository, name: string | undefined): string | undefined {
  if (name === undefined) return repo.refs.head().branch;
  if (!repo.refs.oid(BRANCHES + name)) return undefined;
  refuseBranchUsedElsewhere(repo, BRANCHES + name);
  return BRANCHES + name;
}
