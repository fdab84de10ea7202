/**
 * `--recurse-submodules` for `switch`, `reset` and `restore`. Every submodule, at any depth, is
 * checked before the first file changes. Those that go are emptied before the superproject's files
 * are written, and the others are moved after.
 *
 * @module
 */
import { join } from "@std/path";
import { GitsnapError } from "../../../base/error.ts";
import { GITMODULES, type SubmoduleSection } from "../../../format/config/gitmodules.ts";
import type { Oid } from "../../../format/hash.ts";
import type { IndexEntry } from "../../../format/index/file.ts";
import { Mode } from "../../../format/object/tree.ts";
import { treeOf } from "../../../history/tree/files.ts";
import { lockIndex } from "../../../store/index/io.ts";
import { refuseConflicts } from "../../../store/index/write_tree.ts";
import { checkHeadCanMove, updateRefs } from "../../../store/refs/transaction.ts";
import type { Repository } from "../../../store/repository.ts";
import { remove, removeAll } from "../../../system/files.ts";
import { checkoutTree, type Move, planCheckout } from "../../../worktree/checkout/checkout.ts";
import { localChangesError, type SubmodulePlan } from "../../../worktree/checkout/plan.ts";
import type { Step } from "../../../worktree/checkout/steps.ts";
import type { Worktree } from "../../../worktree/worktree.ts";
import {
  absorbGitDirs,
  connect,
  openGitDir,
  refuseGitDirInUse,
  submoduleGitDir,
  unsetWorktree,
} from "./git_dir.ts";
import { readGitmodules, readStoredGitmodules } from "./gitmodules.ts";
import { findLocalWork, warnOfCommitsLeftBehind } from "./local_work.ts";
import { inSubmodule, isActive, openSubmodule, submoduleDirectory } from "./submodule.ts";

interface Policy {
  action: string;
  discards: boolean;
}

type Job = () => Promise<void>;

export async function planSubmodules(
  worktree: Worktree,
  steps: readonly Step[],
  policy: Policy & { unchanged?: readonly IndexEntry[] },
): Promise<SubmodulePlan> {
  const { repo, index } = worktree;
  const stepping = new Set(steps.map(({ path }) => path));
  const inPlace: Step[] = (policy.unchanged ?? [])
    .filter(({ path, skipWorktree }) => !stepping.has(path) && !skipWorktree)
    .map((entry) => ({ path: entry.path, current: entry, next: entry }));
  const gitlinks = [...steps, ...inPlace].filter((
    { current, next, isIndexOnly, isOutsideSparse },
  ) => !isIndexOnly && !isOutsideSparse && [current?.mode, next?.mode].includes(Mode.gitlink));
  const [removals, moves]: Job[][] = [[], []];
  if (gitlinks.length > 0) {
    const rewrite = steps.find(({ path }) => path === GITMODULES);
    // A forced checkout is the way out of a damaged file, so it then relies on the staged one.
    const before = rewrite && policy.discards
      ? await readStoredGitmodules(repo, rewrite.current)
      : await readGitmodules(repo, index);
    const after = rewrite ? await readStoredGitmodules(repo, rewrite.next) : before;
    const emptied = new Set<string>();
    for (const { path, current, next } of gitlinks) {
      const section = before.get(path);
      const stays = next?.mode === Mode.gitlink &&
        (after.get(path) ?? section)?.name === section?.name;
      if (stays || current?.mode !== Mode.gitlink || !section || !isActive(repo, section)) continue;
      const removal = await planRemoval(worktree, section, policy);
      if (!removal) continue;
      removals.push(removal);
      emptied.add(section.name).add(path);
    }
    for (const { path, next } of gitlinks) {
      const section = after.get(path);
      if (next?.mode !== Mode.gitlink || !section || !isActive(repo, section)) continue;
      const move = await inSubmodule(
        path,
        () => planMove(repo, section, next.oid, policy, emptied),
      );
      if (move) moves.push(() => inSubmodule(path, move));
    }
  }
  const inTurn = (jobs: Job[]) => async () => {
    for (const job of jobs) await job();
  };
  return { remove: inTurn(removals), move: inTurn(moves) };
}

/** Deletes the tracked files and `.git`. Untracked files stay, and so does the repository. */
async function planRemoval(
  { repo, disk }: Worktree,
  section: SubmoduleSection,
  policy: Policy,
): Promise<Job | undefined> {
  const path = section.path!;
  if (!disk.lstat(`${path}/.git`)) return undefined;
  const { changed, untracked } = await findLocalWork(repo, path, { countsIgnored: true });
  if (changed.length > 0 && !policy.discards) throw localChangesError(changed, policy.action);
  await absorbGitDirs(repo, { path, section }, { dryRun: true });
  if (untracked.length === 0) disk.assumeAbsent(path);
  return async () => {
    await absorbGitDirs(repo, { path, section });
    using submodule = openSubmodule(repo, path)!;
    using locked = await lockIndex(submodule);
    const move = { to: undefined, localChanges: "discard", submodules: planSubmodules } as const;
    await checkoutTree(submodule, locked.index, move);
    await locked.commit();
    remove(join(submodule.worktree!, ".git"));
    unsetWorktree(submodule.gitDir);
    if (untracked.length === 0) removeAll(submodule.worktree!);
  };
}

/** `emptied` has the names and paths of the submodules that this checkout removes first. */
async function planMove(
  repo: Repository,
  { name, path = "" }: SubmoduleSection,
  oid: Oid,
  policy: Policy,
  emptied: ReadonlySet<string>,
): Promise<Job | undefined> {
  using present = emptied.has(path) ? undefined : openSubmodule(repo, path);
  if (present) {
    requireCommit(present, oid);
    checkHeadCanMove(present);
    using locked = await lockIndex(present);
    if (!policy.discards) refuseConflicts(locked.index);
    await planCheckout(present, locked.index, await moveTo(present, oid, policy));
    return () => checkOut(repo, path, oid, policy);
  }

  const gitDir = submoduleGitDir(repo, name);
  using stored = openGitDir(gitDir, repo.context);
  // A submodule that was never cloned stays an empty directory, as without recursion.
  if (!stored && !emptied.has(name)) return undefined;
  if (stored) requireCommit(stored, oid);
  return async () => {
    const directory = submoduleDirectory(repo, path);
    refuseGitDirInUse(name, gitDir, directory);
    remove(join(gitDir, "index"));
    connect(directory, gitDir);
    await checkOut(repo, path, oid, policy);
  };
}

function requireCommit(submodule: Repository, oid: Oid): void {
  if (submodule.objects.has(oid)) return;
  throw new GitsnapError("missing_object", `the commit ${oid} has not been fetched`, {
    hint: "Run 'gitsnap fetch --recurse-submodules', or use --no-recurse-submodules and then " +
      "'gitsnap submodule update'.",
    data: { oid },
  });
}

async function moveTo(submodule: Repository, oid: Oid, policy: Policy): Promise<Move> {
  return {
    from: await treeOf(submodule, submodule.refs.head().oid),
    to: await treeOf(submodule, oid),
    localChanges: policy.discards ? "discard" : "keep",
    action: policy.action,
    submodules: planSubmodules,
  };
}

async function checkOut(repo: Repository, path: string, oid: Oid, policy: Policy): Promise<void> {
  using submodule = openSubmodule(repo, path)!;
  const head = submodule.refs.head();
  const reason = `${policy.action}: moving to ${oid}`;
  await updateRefs(submodule, [{ name: "HEAD", to: oid, noFollow: true, reason }], async () => {
    using locked = await lockIndex(submodule);
    await checkoutTree(submodule, locked.index, await moveTo(submodule, oid, policy));
    await locked.commit();
  });
  await warnOfCommitsLeftBehind(submodule, path, head);
}
