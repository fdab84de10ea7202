/** Reads what a new rebase is asked to do. */
import { GitsnapError, unsupported } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { BRANCHES } from "../../format/refs/name.ts";
import { mergeBases } from "../../history/walk/ancestry.ts";
import { resolveStartPoint } from "../../history/revision/range.ts";
import { CommitCache } from "../../history/walk/commit_cache.ts";
import { expandDash, expandRefShorthand, matchingRefs } from "../../history/revision/ref_lookup.ts";
import { resolveCommit } from "../../history/revision/resolve.ts";
import type { Repository } from "../../store/repository.ts";
import { refuseBranchUsedElsewhere } from "../../store/worktrees.ts";
import { createCommit } from "../shared/commit/create.ts";
import { findForkPoint, selectCommits, type Selection } from "../shared/rewrite/selection.ts";
import type { Rebase } from "./state.ts";
import type { RebaseOptions } from "./types.ts";

export interface RebasePlan extends Rebase, Selection {
  upstreamName: string;
  ontoName: string;
  isUpToDate: boolean;
  /** Whether nothing but the selection decides the steps. */
  hasOnlyPicks: boolean;
  rootPlaceholder: Oid | undefined;
}

export async function planRebase(repo: Repository, options: RebaseOptions): Promise<RebasePlan> {
  const commitCache = CommitCache.of(repo);
  const { upstreamName, upstream, onto } = await chooseBase(repo, options);
  const rootPlaceholder = options.root && options.onto === undefined ? onto : undefined;
  const hasOnlyPicks = !options.editTodo && !options.autosquash && !options.exec?.length;
  const branch = chooseBranch(repo, options.branch);
  const head = await resolveCommit(repo, branch ?? options.branch ?? "HEAD");

  const usesForkPoint = !options.root && (options.forkPoint ??
    (options.upstream === undefined && (repo.config.boolean("rebase.forkPoint") ?? true)));
  const [ref] = usesForkPoint
    ? matchingRefs(repo, await expandRefShorthand(repo, upstreamName))
    : [];
  const forkPoint = ref && await findForkPoint(repo, commitCache, ref.target ?? ref.name, head);
  const selection = await selectCommits(repo, commitCache, { head, upstream, forkPoint });
  const meetsAtOnto = async (other: Oid) =>
    `${await mergeBases(commitCache, other, head)}` === onto;
  const mode = selection.hasMerges && (options.rebaseMerges ?? configuredMergeMode(repo));
  // Where merges are kept, a branch that is on its base already stays as it is.
  const isUpToDate = hasOnlyPicks && !options.force && !options.root &&
    (!selection.hasMerges || mode === true) &&
    (forkPoint ?? onto) === onto && await meetsAtOnto(onto) && await meetsAtOnto(upstream);
  if (mode && !isUpToDate) {
    throw unsupported(
      "making a branch's merges anew (rebase.rebaseMerges, pull.rebase=merges)",
      "Use git, or drop the merges with 'gitsnap rebase --no-rebase-merges'.",
    );
  }
  const ontoName = options.onto ?? rootPlaceholder ?? upstreamName;
  const names = { branch, upstreamName, ontoName };
  return {
    ...names,
    original: head,
    onto,
    rootPlaceholder,
    isUpToDate,
    hasOnlyPicks,
    ...selection,
  };
}

async function chooseBase(
  repo: Repository,
  options: RebaseOptions,
): Promise<{ upstreamName: string; upstream: Oid; onto: Oid }> {
  if (options.root) {
    if (options.upstream !== undefined || options.forkPoint) {
      throw new GitsnapError("invalid_argument", "--root goes with no upstream or fork point");
    }
    const onto = options.onto === undefined
      ? await createRootPlaceholder(repo)
      : await resolveStartPoint(repo, options.onto);
    return { upstreamName: "--root", upstream: onto, onto };
  }
  const upstreamName = options.upstream === undefined
    ? await expandRefShorthand(repo, "@{upstream}")
    : expandDash(options.upstream);
  const upstream = await resolveCommit(repo, upstreamName);
  const onto = options.onto === undefined ? upstream : await resolveStartPoint(repo, options.onto);
  return { upstreamName, upstream, onto };
}

/** HEAD needs a commit to be detached at, until the new root commit is made. */
async function createRootPlaceholder(repo: Repository): Promise<Oid> {
  const tree = await repo.objects.write("tree", new Uint8Array());
  return (await createCommit(repo, repo.objects, { tree, parents: [], message: "", sign: false }))
    .oid;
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
