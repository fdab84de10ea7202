/** Works out where a switch goes, and checks that it may. Nothing here changes anything. */
import { GitsnapError } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { BRANCHES, displayRefName, isWellFormedRefName } from "../../format/refs/name.ts";
import { resolveStartPoint, splitRange } from "../../history/revision/range.ts";
import { expandDash, expandRefShorthand } from "../../history/revision/ref_lookup.ts";
import { findRevision, resolveCommit } from "../../history/revision/resolve.ts";
import { remoteNames, resolveRemote, trackingRefOf } from "../../store/config/remotes.ts";
import type { Repository } from "../../store/repository.ts";
import { refuseBranchUsedElsewhere } from "../../store/worktrees.ts";
import { refuseToReplace, typedBranchRef } from "../shared/refs/branch_names.ts";
import { type BranchPlan, planBranch } from "../shared/refs/create_branch.ts";
import type { SwitchOptions } from "./types.ts";

export interface Destination {
  /** The full name of the branch; absent to detach HEAD. */
  branch?: string;
  /** The commit whose files to check out; absent for none. */
  oid?: Oid;
  /** The name of the destination in the reflog; absent when HEAD stays as it is. */
  label?: string;
  creation?: BranchPlan;
}

export async function chooseDestination(
  repo: Repository,
  options: SwitchOptions,
): Promise<Destination> {
  refuseContradictions(options);
  const target = options.target && expandDash(options.target);
  const create = options.create ??
    (options.track === undefined ? undefined : nameFromRemoteBranch(target));
  if (options.orphan !== undefined) return await toOrphan(repo, options.orphan, target);
  if (create !== undefined) return await toNewBranch(repo, create, target, options);
  if (target === undefined || target === "HEAD" || target === "@") {
    const oid = await resolveCommit(repo, "HEAD");
    if (options.detach === true) return { oid, label: "HEAD" };
    if (options.detach === "if-needed") return { oid, branch: repo.refs.head().branch };
  }
  return await toExisting(repo, target ?? "HEAD", options);
}

function refuseContradictions({ create, orphan, detach, track }: SwitchOptions): void {
  const requests = [
    create !== undefined && "create a branch",
    orphan !== undefined && "start an orphan branch",
    detach === true && "detach HEAD",
    track !== undefined && create === undefined && "set up tracking",
  ].filter(Boolean);
  if (requests.length < 2) return;
  throw new GitsnapError("invalid_argument", `cannot both ${requests[0]} and ${requests[1]}`);
}

function nameFromRemoteBranch(target = ""): string {
  const name = /^[^/]*\/(.+)/.exec(target.replace(/^(refs\/)?(remotes\/)?/, ""))?.[1];
  if (name) return name;
  throw new GitsnapError("invalid_argument", "tracking needs the name of a branch to create", {
    hint: "Give a remote branch such as origin/main, or name the new branch.",
  });
}

async function toExisting(
  repo: Repository,
  target: string,
  options: SwitchOptions,
): Promise<Destination> {
  const label = await expandRefShorthand(repo, target);
  const branch = label !== target && label.startsWith(BRANCHES) ? label : BRANCHES + label;
  const tip = repo.refs.oid(branch);
  if (tip && options.detach === true) return { oid: tip, label };
  if (tip) {
    const isCurrent = branch === repo.refs.head().branch;
    if (!isCurrent && !options.ignoreOtherWorktrees) refuseBranchUsedElsewhere(repo, branch);
    return { branch, oid: await resolveCommit(repo, branch), label: displayRefName(branch) };
  }
  const mayGuess = options.detach !== true && !await findRevision(repo, target, "commit");
  const guess = mayGuess ? guessRemoteBranch(repo, target, options.guess) : undefined;
  if (guess) return await toNewBranch(repo, target, guess, options);

  const oid = await resolveStartPoint(repo, target);
  if (options.detach) return { oid, label };
  throw new GitsnapError("invalid_argument", `a branch is expected, and '${target}' is not one`, {
    hint: "To look at that commit, add --detach. To start a branch there, add -c <name>.",
  });
}

async function toNewBranch(
  repo: Repository,
  name: string,
  target: string | undefined,
  { forceCreate: force, track }: SwitchOptions,
): Promise<Destination> {
  if (target === undefined && !repo.refs.head().oid) return await toOrphan(repo, name);
  const isMergeBase = target !== undefined && splitRange(target)?.symmetric;
  const startPoint = isMergeBase ? await resolveStartPoint(repo, target) : target ?? "HEAD";
  const creation = await planBranch(repo, { name, startPoint, force, track, mayMoveCurrent: true });
  const branch = creation.update.name;
  return { branch, oid: creation.oid, label: creation.name, creation };
}

async function toOrphan(repo: Repository, name: string, target?: string): Promise<Destination> {
  const branch = await typedBranchRef(repo, name);
  if (repo.refs.oid(branch)) refuseToReplace(repo, branch, {});
  const oid = target === undefined ? undefined : await resolveStartPoint(repo, target);
  return { branch, oid, label: displayRefName(branch) };
}

/** The remote-tracking branch that a name which is not yet a local branch stands for. */
export function guessRemoteBranch(
  { config, refs }: Repository,
  name: string,
  isWanted: boolean = config.boolean("checkout.guess") ?? true,
): string | undefined {
  if (!isWanted || !isWellFormedRefName(name)) return undefined;
  const found = remoteNames(config).flatMap((remote) => {
    const ref = trackingRefOf(resolveRemote(config, remote), BRANCHES + name);
    return ref && refs.oid(ref) ? [{ remote, ref }] : [];
  });
  if (found.length < 2) return found[0]?.ref;
  const preferred = found.find(({ remote }) => remote === config.string("checkout.defaultRemote"));
  if (preferred) return preferred.ref;
  throw new GitsnapError("ambiguous_revision", `'${name}' is a branch of several remotes`, {
    hint: `Choose one, as in '--track ${
      displayRefName(found[0].ref)
    }', or set checkout.defaultRemote.`,
    data: { revision: name, candidates: found.map(({ ref }) => ref) },
  });
}
